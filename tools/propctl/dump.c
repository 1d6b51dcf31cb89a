// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include <stdio.h>
#include <unistd.h>

#include "../common/argument.h"
#include "../common/listing.h"
#include "parse/props/dump.h"
#include "parse/saved.h"
#include "propctl.h"

static const struct option options[] = {
	{ "format", required_argument, NULL, TOOL_OPTION_OWN },
	TOOL_OPTIONS,
};

static const struct tool dump_tool = {
	.name = "propctl dump",
	.usage = "Usage: propctl dump [--format text|protobuf] [PREFIX...]\n",
	.help = "Write the properties that you may read, or those that start with a PREFIX, as of\n"
		"one moment and in a form that 'propctl load' reads back exactly.\n"
		"\n"
		"  --format protobuf  write the saved values alone, as Android's " SAVED_PROTO_FILE
		"\n",
	.options = options,
};

static bool format_text(const struct listing *listing, struct buffer *out)
{
	buffer_add_string(out, DUMP_HEADER);
	array_for_each(property, listing)
		dump_add(out, property->name, property->value);
	return true;
}

/* Android deletes a file that holds any other name, and a saved default would hide a newer one. */
static int find_saved(const struct listing *listing, struct saved_list *saved)
{
	struct sysprops_explanation about;
	struct sysprops_status_args status;
	int error = sysprops_status(&status, sizeof(status));

	array_for_each(property, listing) {
		if (error)
			break;
		if (!sysprops_is_persistent(property->name, property->name_len, status.rules_flags))
			continue;
		error = sysprops_explain(property->name, &about, sizeof(about));
		if (!error && about.origin > SYSPROPS_ORIGIN_DEFAULT)
			saved_list_add(saved, property->name, property->value);
	}
	return error;
}

static bool format_protobuf(const struct listing *listing, struct buffer *out)
{
	struct diag diag = { .report = diag_to_stderr };
	struct saved_list saved = { 0 };
	int error = find_saved(listing, &saved);

	if (error)
		tool_fail(error, "cannot find the saved values");
	else
		error = saved_proto_format(&saved, out, &diag);
	saved_list_free(&saved);
	return !error;
}

int propctl_dump(int argc, char **argv)
{
	struct buffer out = { 0 };
	struct listing listing;
	bool protobuf = false, done;
	int error;

	while (tool_next_option(&dump_tool, argc, argv) != -1) {
		protobuf = !strcmp(optarg, "protobuf");
		if (!protobuf && strcmp(optarg, "text") != 0)
			tool_usage_error("--format takes text or protobuf, not '%s'", optarg);
	}
	if (protobuf && isatty(STDOUT_FILENO))
		tool_usage_error("protobuf is binary; redirect the output to a file");
	if (!argument_take_prefixes(argv + optind))
		return TOOL_EXIT_USAGE;

	error = listing_take_snapshot(&listing, argv + optind, argc - optind);
	if (error) {
		tool_fail(error, "cannot list the properties");
		return EXIT_FAILURE;
	}
	done = protobuf ? format_protobuf(&listing, &out) : format_text(&listing, &out);
	if (done)
		fwrite(buffer_string(&out), 1, out.len, stdout);
	buffer_free(&out);
	listing_free(&listing);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
