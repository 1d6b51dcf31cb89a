// SPDX-License-Identifier: MIT
/* Prints each change as it happens, one to a line. */
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common/argument.h"
#include "common/listing.h"
#include "common/print.h"
#include "common/tool.h"

enum {
	OPTION_JSON = TOOL_OPTION_OWN
};

static const struct option options[] = {
	{ "json", no_argument, NULL, OPTION_JSON },
	TOOL_OPTIONS,
};

static const struct tool watchprops = {
	.name = "watchprops",
	.usage = "Usage: watchprops [--json] [PREFIX...]\n",
	.help = "Print each change to a property that you may read, or only to those that start\n"
		"with a PREFIX. If it falls behind, it says so and prints the current values.\n"
		"\n"
		"  --json             print a JSON object a line, with the setter's pid and uid\n",
	.options = options,
};

struct kind {
	const char *event;
	/* Follows the name in plain output, where there is no value. */
	const char *remark;
	bool has_name;
	bool has_setter;
};

static const struct kind kinds[] = {
	[SYSPROPS_EVENT_SET] = { "set", NULL, true, true },
	[SYSPROPS_EVENT_DELETE] = { "delete", " deleted", true, true },
	[SYSPROPS_EVENT_OVERFLOW] = { "overflow", "(changes were lost; current values follow)",
				      false, false },
};

static const struct kind current_value = { "current", NULL, true, false };

typedef void print_fn(const struct kind *kind, const struct sysprops_event *event);

static void print_plain(const struct kind *kind, const struct sysprops_event *event)
{
	printf("%10lld %s", (long long)time(NULL), event->name);
	if (kind->remark) {
		puts(kind->remark);
		return;
	}
	fputs(" = '", stdout);
	print_escaped(stdout, event->value);
	puts("'");
}

static void print_json(const struct kind *kind, const struct sysprops_event *event)
{
	printf("{\"time\": %lld, \"event\": \"%s\"", (long long)time(NULL), kind->event);
	if (kind->has_name) {
		fputs(", \"name\": ", stdout);
		print_json_string(event->name);
		if (!kind->remark) {
			fputs(", \"value\": ", stdout);
			print_json_string(event->value);
		}
		printf(", \"serial\": %" PRIu64, event->serial);
	}
	if (kind->has_setter)
		printf(", \"pid\": %" PRIu32 ", \"uid\": %" PRIu32, event->pid, event->uid);
	puts("}");
}

static int print_current_values(print_fn *print, char *const *prefixes, size_t count)
{
	struct listing listing;
	int error = listing_take(&listing, prefixes, count);

	for (size_t i = 0; i < listing.count; i++) {
		const struct sysprops_property *property = &listing.items[i];
		struct sysprops_event event = {
			.name = property->name,
			.value = property->value,
			.value_len = property->value_len,
			.serial = property->serial,
		};

		print(&current_value, &event);
	}
	listing_free(&listing);
	return error;
}

/* Returns false once nobody reads the output, which a write would show only at the next change. */
static bool await_event(const struct sysprops_stream *watch)
{
	struct pollfd fds[] = { { sysprops_stream_fd(watch), POLLIN, 0 }, { STDOUT_FILENO, 0, 0 } };

	return poll(fds, ARRAY_SIZE(fds), -1) < 0 || !fds[1].revents;
}

/* Returns an error, or 0 when output has failed. */
static int follow(struct sysprops_stream *watch, print_fn *print, char *const *prefixes,
		  size_t count)
{
	struct sysprops_event event;
	int error;

	do {
		while ((error = sysprops_stream_next(watch, &event, 0)) == -SYSPROPS_E_TIMEOUT) {
			if (!await_event(watch)) {
				raise(SIGPIPE);
				return 0;
			}
		}
		if (error || event.type < SYSPROPS_EVENT_SET ||
		    event.type > SYSPROPS_EVENT_OVERFLOW)
			continue;
		print(&kinds[event.type], &event);
		if (event.type == SYSPROPS_EVENT_OVERFLOW)
			error = print_current_values(print, prefixes, count);
	} while (!error && tool_flush());
	return error;
}

int main(int argc, char **argv)
{
	print_fn *print = print_plain;
	struct sysprops_stream *watch;
	size_t count;
	int error;

	while (tool_next_option(&watchprops, argc, argv) != -1)
		print = print_json;
	tool_expect_arguments(argc, argv, 0, SYSPROPS_WATCH_PREFIXES_MAX);
	if (!argument_take_prefixes(argv + optind))
		return TOOL_EXIT_USAGE;

	/* musl would write the first line at once, and the cause of a failure would be lost. */
	setvbuf(stdout, NULL, _IOFBF, 0);
	count = argc - optind;
	error = sysprops_watch((const char *const *)argv + optind, count, 0, &watch);
	if (!error) {
		error = follow(watch, print, argv + optind, count);
		sysprops_stream_close(watch);
	}
	if (error)
		tool_fail(error, "cannot watch the properties");
	return EXIT_FAILURE;
}
