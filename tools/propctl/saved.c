// SPDX-License-Identifier: MIT
/* Reads and changes a directory of saved values with no module and no propd. */
#include <common/syntax.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/xattr.h>

#include "../common/argument.h"
#include "../common/listing.h"
#include "propctl.h"
#include "saved/entry.h"
#include "saved/scan.h"
#include "saved_owner.h"

#define LABEL_ATTRIBUTE "security.selinux"
#define LABEL_SIZE 4096

static const struct option options[] = {
	{ "dir", required_argument, NULL, TOOL_OPTION_OWN },
	TOOL_OPTIONS,
};

static const struct tool saved_tool = {
	.name = "propctl saved",
	.usage = "Usage: propctl saved --dir DIR list|check\n"
		 "       propctl saved --dir DIR get|delete NAME\n"
		 "       propctl saved --dir DIR set NAME VALUE\n",
	.help = "Read, change or check the saved values in DIR, as on a card in another machine.\n"
		"It needs no module, includes the journal, and refuses a directory that a running\n"
		"propd is using. Put -- before a VALUE that starts with a dash.\n"
		"\n"
		"  --dir DIR          the directory that is persist_dir on the board\n",
	.options = options,
};

static void list_names(const struct scan *scan, struct strings *names)
{
	map_for_each(entry, &scan->values)
		strings_add(names, entry->key);
	strings_sort(names);
}

static int list(struct scan *scan, char **arguments)
{
	struct strings names = {};

	(void)arguments;
	list_names(scan, &names);
	array_for_each(name, &names)
		listing_print_line(*name, map_get(&scan->values, *name));
	strings_free(&names);
	return scan->diag->errors ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int check(struct scan *scan, char **arguments)
{
	struct strings names = {};

	(void)arguments;
	list_names(scan, &names);
	array_for_each(name, &names) {
		const char *oddity = propctl_find_oddity(map_get(&scan->values, *name));

		if (oddity)
			entry_say(scan->directory, *name, scan->diag, DIAG_WARNING, "%s", oddity);
	}
	printf("%zu values, and %zu changes in the journal: %u errors, %u warnings\n", names.count,
	       scan->journal->contents.changes.count, scan->diag->errors, scan->diag->warnings);
	strings_free(&names);
	return scan->diag->errors ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int get(struct scan *scan, char **arguments)
{
	const char *value = map_get(&scan->values, arguments[0]);

	if (!value) {
		tool_error("%s has no saved value", arguments[0]);
		return EXIT_FAILURE;
	}
	listing_print_text(value);
	putchar('\n');
	return EXIT_SUCCESS;
}

/* Returns its size, or 0 if there is none, or a negative errno. */
static ssize_t read_label(int fd, char label[LABEL_SIZE])
{
	ssize_t size = fgetxattr(fd, LABEL_ATTRIBUTE, label, LABEL_SIZE - 1);

	label[size < 0 ? 0 : size] = '\0';
	if (size >= 0)
		return size;
	return errno == ENODATA || errno == EOPNOTSUPP ? 0 : -errno;
}

/* This machine gives a new file no label, or one of its own, which the board's propd may not read. */
static int copy_label(const struct directory *directory, int fd)
{
	char wanted[LABEL_SIZE], found[LABEL_SIZE];
	ssize_t size = read_label(directory->fd, wanted);
	int error;

	if (size <= 0)
		return (int)size;
	read_label(fd, found);
	if (!strcmp(found, wanted) || !fsetxattr(fd, LABEL_ATTRIBUTE, wanted, size, 0))
		return 0;
	error = errno;
	tool_error("cannot give a new file its directory's SELinux label, %s: %s", wanted,
		   strerror(error));
	return -error;
}

/* That is how SELinux shows a label that its policy lacks. */
static void warn_of_hidden_label(const struct directory *directory)
{
	char label[LABEL_SIZE];

	if (read_label(directory->fd, label) > 0 && strstr(label, ":unlabeled"))
		diag_warning(
			directory->diag, place_at(directory->path, 0),
			"its label shows as %s here; if the board has SELinux, run 'restorecon -R' on it there",
			label);
}

/* For a delete, the NULL that ends the arguments is the value. */
static int set_or_delete(struct scan *scan, char **arguments)
{
	struct batch batch = {};
	int error;

	if (arguments[1] && !argument_check_value(arguments[1]))
		return EXIT_FAILURE;
	warn_of_hidden_label(scan->directory);
	batch_add(&batch, arguments[0], arguments[1], 0);
	/* This comes first, to save the journal's changes that its damage spared. */
	journal_checkpoint(scan->journal);
	error = journal_commit(scan->journal, &batch);
	batch_free(&batch);
	if (error)
		tool_error("cannot finish the change to %s: %s", arguments[0],
			   scan->directory->failure);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}

static const struct verb {
	const char *word;
	int argument_count;
	int (*run)(struct scan *scan, char **arguments);
} verbs[] = {
	{ "list", 0, list },	     { "check", 0, check },	     { "get", 1, get },
	{ "set", 2, set_or_delete }, { "delete", 1, set_or_delete },
};

static const struct verb *take_verb(int argc, char **argv)
{
	if (optind == argc)
		tool_usage_error("list, get, set, delete or check is missing");
	for (const struct verb *verb = verbs; verb < verbs + ARRAY_SIZE(verbs); verb++) {
		if (strcmp(verb->word, argv[optind]) != 0)
			continue;
		optind++;
		tool_expect_arguments(argc, argv, verb->argument_count, verb->argument_count);
		return verb;
	}
	tool_usage_error("expected list, get, set, delete or check, not '%s'", argv[optind]);
}

static bool is_saved_name(const struct scan *scan, const char *name)
{
	const char *fault = scan_check_name(scan, name);

	if (!argument_check_name(name))
		return false;
	if (fault)
		tool_error("%s cannot be saved: %s", name, fault);
	return !fault;
}

static bool open_directory(struct directory *directory)
{
	directory->fd = open(directory->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (directory->fd < 0) {
		tool_error("cannot open %s: %s", directory->path, strerror(errno));
		return false;
	}
	directory->traits = directory_traits_of(directory->fd);
	/* Two of these commands would share their temporary files. */
	flock(directory->fd, LOCK_EX);
	return saved_owner_is_absent(directory->fd, directory->path);
}

int propctl_saved(int argc, char **argv)
{
	struct diag diag = { .report = diag_to_stderr };
	struct directory directory = {
		.fd = -1, .diag = &diag, .is_foreign = true, .label = copy_label
	};
	struct journal journal = { .directory = &directory };
	struct scan scan = { &directory, &journal, SYSPROPS_RULES_NEXT_BOOT, &diag, {}, {} };
	const struct verb *verb;
	int status = EXIT_FAILURE;

	while (tool_next_option(&saved_tool, argc, argv) != -1)
		directory.path = optarg;
	verb = take_verb(argc, argv);
	if (!directory.path)
		tool_usage_error("--dir is missing");

	if ((!verb->argument_count || is_saved_name(&scan, argv[optind])) &&
	    open_directory(&directory)) {
		if (journal_load(&journal, &diag) || scan_read(&scan))
			tool_error("%s", directory.failure);
		else
			status = verb->run(&scan, argv + optind);
	}
	scan_free(&scan);
	journal_free(&journal);
	directory_close(&directory);
	free(directory.failure);
	return status;
}
