// SPDX-License-Identifier: MIT
/* propctl check: propd's parsers, with no module and no privilege. */
#include <stdio.h>
#include <sys/stat.h>

#include "../common/listing.h"
#include "../common/print.h"
#include "file_kind.h"
#include "parse/config.h"
#include "parse/props/derive.h"
#include "parse/rc/match.h"
#include "parse/rules/acl.h"
#include "propctl.h"

enum {
	OPTION_DERIVE = TOOL_OPTION_OWN,
	OPTION_DIALECT,
	OPTION_EVENT,
	OPTION_PRINT,
	OPTION_ROOT,
	OPTION_SET,
	OPTION_TYPE,
};

static const struct option options[] = {
	{ "derive", no_argument, NULL, OPTION_DERIVE },
	{ "dialect", required_argument, NULL, OPTION_DIALECT },
	{ "event", required_argument, NULL, OPTION_EVENT },
	{ "print", no_argument, NULL, OPTION_PRINT },
	{ "root", required_argument, NULL, OPTION_ROOT },
	{ "set", required_argument, NULL, OPTION_SET },
	{ "type", required_argument, NULL, OPTION_TYPE },
	TOOL_OPTIONS,
};

static const struct tool check_tool = {
	.name = "propctl check",
	.usage = "Usage: propctl check [OPTION...] FILE...\n",
	.help = "Check prop, contexts, ACL, rc and configuration files as propd would read them.\n"
		"It needs no module and no root, and changes nothing. With contexts among the\n"
		"files it checks values against their types, and lists the names that fall to\n"
		"the default label. The exit status is 1 if there is an error.\n"
		"\n"
		"  --print            list the resulting properties, as getprop would\n"
		"  --derive           add the properties that the modern dialect derives\n"
		"  --set NAME=VALUE   show the actions that this set would run; repeatable\n"
		"  --event NAME       show the actions that this event would run; repeatable\n"
		"  --dialect DIALECT  classic or modern; by default that of a .conf FILE, or classic\n"
		"  --root DIR         look for imported files under DIR\n"
		"  --type TYPE        prop, contexts, acl, rc or config; by default each FILE's\n"
		"                     name or first line decides\n",
	.options = options,
};

struct checked_file {
	struct input input;
	enum file_kind kind;
};

/* A set, or with no value an event. */
struct stimulus {
	char *name;
	const char *value;
};

struct check {
	bool print, derive, dialect_given;
	enum file_kind kind; /* FILE_KIND_COUNT to guess */
	struct {
		ARRAY_OF(struct stimulus);
	} stimuli;
	struct {
		ARRAY_OF(struct checked_file);
	} files;

	struct diag diag;
	bool has_contexts;
	struct contexts contexts;
	struct props props;
	struct rc_script script;
	/* The values of the --set options so far. */
	struct map sets;
};

static void add_stimulus(struct check *check, const char *argument, bool is_set)
{
	const char *end = is_set ? strchr(argument, '=') : argument + strlen(argument);
	const char *fault = is_set ? NULL : rc_check_event(argument);

	if (!end || (is_set && sysprops_check_name(argument, end - argument)))
		tool_usage_error("--set takes NAME=VALUE with a legal name, not '%s'", argument);
	if (fault)
		tool_usage_error("--event '%s': %s", argument, fault);
	*array_push(&check->stimuli) =
		(struct stimulus){ xstrndup(argument, end - argument), is_set ? end + 1 : NULL };
}

static void read_options(struct check *check, int argc, char **argv)
{
	int option;

	while ((option = tool_next_option(&check_tool, argc, argv)) != -1) {
		switch (option) {
		case OPTION_DERIVE:
			check->derive = true;
			break;
		case OPTION_DIALECT:
			check->props.dialect = input_parse_dialect(optarg);
			check->dialect_given = true;
			break;
		case OPTION_PRINT:
			check->print = true;
			break;
		case OPTION_ROOT:
			check->props.root = optarg;
			break;
		case OPTION_TYPE:
			check->kind = file_kind_parse(optarg);
			break;
		default:
			add_stimulus(check, optarg, option == OPTION_SET);
		}
	}
	tool_expect_arguments(argc, argv, 1, -1);
}

/* Only a warning, because the file may get another mode when it is installed. */
static void check_mode(const struct checked_file *file, struct diag *diag)
{
	struct place place = place_at(file->input.path, 0);
	struct stat status;

	if (stat(place.file, &status) || !S_ISREG(status.st_mode))
		return;
	if (status.st_mode & FILE_SHARED_MODE)
		diag_warning(diag, place,
			     "propd refuses a file that its group or others may write");
	if ((file->kind == FILE_KIND_PROP || file->kind == FILE_KIND_RC) &&
	    !lstat(place.file, &status) && S_ISLNK(status.st_mode))
		diag_warning(diag, place, "propd refuses a symbolic link");
}

static void add_file(struct check *check, const char *path)
{
	struct checked_file file = { .kind = check->kind };

	if (!input_read(&file.input, path, &check->diag))
		return;
	if (file.kind == FILE_KIND_COUNT || file.input.saved.len)
		file.kind = file_kind_guess(&file.input);
	check_mode(&file, &check->diag);
	*array_push(&check->files) = file;
}

static const char *look_up(void *cookie, const char *name)
{
	const struct check *check = cookie;

	return map_get(&check->sets, name) ?: props_value(&check->props, name);
}

static void check_config(struct check *check, struct input *input)
{
	struct config config;

	config_parse(&config, &input->text, &check->diag);
	if (!check->dialect_given)
		check->props.dialect = config.dialect;
	config_free(&config);
}

static void check_contexts(struct check *check, struct input *input)
{
	contexts_parse(&check->contexts, &input->text, &check->diag);
	check->has_contexts = true;
}

static void check_acl(struct check *check, struct input *input)
{
	struct acl acl = { .foreign = true };

	acl_parse(&acl, &input->text, &check->diag);
	acl_free(&acl);
}

static void check_props(struct check *check, struct input *input)
{
	input_parse_props(input, &check->props);
}

static void check_rc(struct check *check, struct input *input)
{
	const struct rc_source source = {
		.lookup = look_up,
		.cookie = check,
		.diag = &check->diag,
		.root = check->props.root,
	};

	rc_parse(&check->script, &input->text, &source);
}

typedef void (*parser_fn)(struct check *check, struct input *input);

static void parse_files(struct check *check)
{
	static const parser_fn parsers[] = {
		[FILE_KIND_CONFIG] = check_config, [FILE_KIND_CONTEXTS] = check_contexts,
		[FILE_KIND_ACL] = check_acl,	   [FILE_KIND_PROP] = check_props,
		[FILE_KIND_RC] = check_rc,
	};

	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++) {
		array_for_each(file, &check->files)
			if (file->kind == kind)
				parsers[kind](check, &file->input);
		if (kind == FILE_KIND_CONTEXTS && check->has_contexts) {
			contexts_finish(&check->contexts, check->props.dialect);
			check->props.contexts = &check->contexts;
		}
		if (kind == FILE_KIND_PROP && check->derive)
			derive_props(&check->props);
	}
}

static void check_label(struct check *check, const struct prop *prop)
{
	const struct context_rule *rule =
		contexts_match(&check->contexts, prop->name, check->props.dialect);

	if (!rule)
		diag_warning(&check->diag, prop->place,
			     "no rule labels %s, so under SELinux it is refused", prop->name);
	else if (!*rule->pattern)
		diag_warning(&check->diag, prop->place, "%s falls to the default label %s",
			     prop->name, rule->label);
}

static void list_props(struct check *check)
{
	struct prop_list list = props_by_name(&check->props);

	array_for_each(prop, &list) {
		if (check->has_contexts)
			check_label(check, *prop);
		if (check->print)
			listing_print_line((*prop)->name, (*prop)->value);
	}
	free((void *)list.items);
}

static void simulate(struct check *check, const struct stimulus *stimulus)
{
	struct rc_positions matches = {};
	struct buffer actions = {};

	if (stimulus->value) {
		rc_match_set(&check->script, stimulus->name, stimulus->value, look_up, check,
			     &matches);
		if (!sysprops_is_message(stimulus->name, strlen(stimulus->name)))
			map_put(&check->sets, stimulus->name, (char *)stimulus->value);
	} else {
		rc_match_event(&check->script, stimulus->name, look_up, check, &matches);
	}

	printf("# %s%s", stimulus->name, stimulus->value ? "=" : "");
	print_escaped(stdout, stimulus->value ?: "");
	printf(" runs %zu action%s\n", matches.count, matches.count == 1 ? "" : "s");
	rc_format_actions(&actions, &check->script, &matches);
	fputs(buffer_string(&actions), stdout);
	buffer_free(&actions);
	free(matches.items);
}

static void free_check(struct check *check)
{
	array_for_each(file, &check->files)
		input_free(&file->input);
	array_for_each(stimulus, &check->stimuli)
		free(stimulus->name);
	free(check->files.items);
	free(check->stimuli.items);
	map_free(&check->sets, NULL);
	rc_free(&check->script);
	props_free(&check->props);
	contexts_free(&check->contexts);
}

int propctl_check(int argc, char **argv)
{
	struct check check = { .kind = FILE_KIND_COUNT, .diag.report = diag_to_stderr };

	check.props = (struct props){ .diag = &check.diag, .show_values = true };
	read_options(&check, argc, argv);
	for (int i = optind; i < argc; i++)
		add_file(&check, argv[i]);
	parse_files(&check);
	list_props(&check);
	array_for_each(stimulus, &check.stimuli)
		simulate(&check, stimulus);
	free_check(&check);
	return check.diag.errors ? EXIT_FAILURE : EXIT_SUCCESS;
}
