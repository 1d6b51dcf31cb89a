// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include <fcntl.h>

#include "../common/argument.h"
#include "../common/listing.h"
#include "../common/refusal.h"
#include "propctl.h"
#include "saved/scan.h"

enum {
	OPTION_TIMEOUT = TOOL_OPTION_OWN,
	OPTION_ALL,
	OPTION_PREFIX,
};

static const struct option options[] = {
	{ "timeout", required_argument, NULL, OPTION_TIMEOUT },
	{ "all", no_argument, NULL, OPTION_ALL },
	{ "prefix", required_argument, NULL, OPTION_PREFIX },
	TOOL_OPTIONS,
};

static const struct tool reset_tool = {
	.name = "propctl reset",
	.usage = "Usage: propctl reset NAME|--all|--prefix PREFIX [--timeout SECONDS]\n",
	.help = "Give NAME the value that the prop files give it, or delete it if they give none,\n"
		"and remove its saved value. It needs the right to set NAME.\n"
		"\n"
		"  --all              reset every name that has a saved value\n"
		"  --prefix PREFIX    only those that start with PREFIX; it may be repeated\n" PROPCTL_TIMEOUT_HELP,
	.options = options,
};

/* Returns the exit status, and sets @error. */
static int reset(const char *name, uint32_t timeout_ms, int *error)
{
	struct sysprops_change change = { .name = name };
	struct sysprops_reply reply = { 0 };

	*error = sysprops_request(SYSPROPS_REQUEST_RESET, name, timeout_ms, &reply);
	return *error ? refusal_report_change("reset", &change, *error, &reply) : EXIT_SUCCESS;
}

/* Returns 0 or an error, and sets @unseen if there are names that may not be read. */
static int add_live_names(struct strings *names, const struct sysprops_status_args *store,
			  bool *unseen)
{
	struct listing listing = {};
	int error = listing_take(&listing, NULL, 0);

	array_for_each(property, &listing) {
		struct sysprops_explanation about;

		if (!sysprops_is_persistent(property->name, property->name_len, store->rules_flags))
			continue;
		error = sysprops_explain(property->name, &about, sizeof(about)) ?: error;
		if (!error && about.origin >= SYSPROPS_ORIGIN_SAVED)
			strings_add(names, property->name);
	}
	*unseen = listing.count < store->properties;
	listing_free(&listing);
	return error;
}

/* The disk also has the names that were not loaded, and those that may be set but not read. */
static bool add_names_on_disk(struct strings *names, uint32_t rules_flags, uint32_t timeout_ms)
{
	struct sysprops_reply reply = { 0 };
	struct diag quiet = {};
	struct directory directory = { .path = reply.text, .fd = -1, .is_foreign = true };
	struct journal journal = { .directory = &directory };
	struct scan scan = { &directory, &journal, rules_flags, &quiet, {}, {} };
	bool is_whole;

	if (sysprops_request(SYSPROPS_REQUEST_LOCATE, NULL, timeout_ms, &reply))
		return false;
	directory.fd = open(directory.path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (directory.fd < 0)
		return errno == ENOENT;

	is_whole = !journal_load(&journal, &quiet) && !scan_read(&scan);
	map_for_each(entry, &scan.values)
		strings_add(names, entry->key);
	map_for_each(entry, &scan.unusable)
		strings_add(names, entry->key);
	scan_free(&scan);
	journal_free(&journal);
	directory_close(&directory);
	free(directory.failure);
	return is_whole;
}

static bool list_saved_names(struct strings *names, uint32_t timeout_ms)
{
	struct sysprops_status_args store;
	bool unseen = false;
	int error =
		sysprops_status(&store, sizeof(store)) ?: add_live_names(names, &store, &unseen);

	if (error) {
		tool_fail(error, "cannot list the saved names");
		return false;
	}
	if (!add_names_on_disk(names, store.rules_flags, timeout_ms) && unseen)
		tool_error("warning: names that you may not read are left as they are");
	strings_sort(names);
	return true;
}

static bool has_any_prefix(const char *name, const struct strings *prefixes)
{
	array_for_each(prefix, prefixes)
		if (!strncmp(name, *prefix, strlen(*prefix)))
			return true;
	return false;
}

/* A refusal does not stop the rest. One that is live but not saved outranks it in the status. */
static int reset_many(const struct strings *prefixes, uint32_t timeout_ms)
{
	struct sysprops_reply reply = { 0 };
	struct strings names = {};
	int error = sysprops_request(SYSPROPS_REQUEST_CHECKPOINT, NULL, timeout_ms, &reply);
	int status = EXIT_SUCCESS;

	/* With the disk away its names are unknown, and would all come back. */
	if (error == -ENOMEDIUM) {
		tool_error("nothing is reset: %s", reply.text);
		return TOOL_EXIT_NOT_SAVED;
	}
	if (error && error != -SYSPROPS_E_FAILED) {
		tool_fail(error, "nothing is reset");
		return EXIT_FAILURE;
	}
	if (!list_saved_names(&names, timeout_ms))
		return EXIT_FAILURE;

	array_for_each(name, &names) {
		int outcome;

		if (!has_any_prefix(*name, prefixes) ||
		    (name > names.items && !strcmp(name[-1], *name)))
			continue;
		outcome = reset(*name, timeout_ms, &error);
		status = outcome > status ? outcome : status;
		if (error == -SYSPROPS_E_NO_DAEMON || error == -SYSPROPS_E_TIMEOUT)
			break;
	}
	strings_free(&names);
	return status ?: propctl_update_files(timeout_ms);
}

int propctl_reset(int argc, char **argv)
{
	struct strings prefixes = {};
	uint32_t timeout_ms = 0;
	int option, error, status;

	while ((option = tool_next_option(&reset_tool, argc, argv)) != -1) {
		if (option == OPTION_TIMEOUT)
			timeout_ms = propctl_parse_daemon_timeout(optarg);
		else if (option == OPTION_PREFIX && !*optarg)
			tool_usage_error("the prefix is empty; --all resets every name");
		else
			strings_add(&prefixes, option == OPTION_ALL ? "*" : optarg);
	}
	tool_expect_arguments(argc, argv, !prefixes.count, !prefixes.count);

	if (!prefixes.count)
		status = reset(argv[optind], timeout_ms, &error);
	else if (argument_take_prefixes(prefixes.items))
		status = reset_many(&prefixes, timeout_ms);
	else
		status = EXIT_FAILURE;
	strings_free(&prefixes);
	return status;
}
