// SPDX-License-Identifier: MIT
/* The commands that ask propd about its services and its work: services, logs, trigger and trace. */
#include <stdio.h>
#include <string.h>
#include <sysprops.h>

#include "../common/print.h"
#include "ask.h"
#include "propctl.h"
#include "util/array.h"

enum {
	NAME,
	STATE,
	PID,
	RESTARTS,
	LAST_EXIT,
	COLUMN_COUNT
};

struct row {
	const char *cells[COLUMN_COUNT];
};

static const struct tool services_tool = {
	.name = "propctl services",
	.usage = "Usage: propctl services [--json] [--timeout SECONDS]\n",
	.help = "List the services of the rc files: state, process, how often each was started again,\n"
		"and how it last ended. For the administrator.\n"
		"\n" PROPCTL_JSON_HELP PROPCTL_TIMEOUT_HELP,
	.options = propctl_json_options,
};

static const struct tool logs_tool = {
	.name = "propctl logs",
	.usage = "Usage: propctl logs SERVICE [--json] [--timeout SECONDS]\n",
	.help = "Show the last 16 to 32 KiB that SERVICE wrote to its standard output and error, in\n"
		"this run and earlier ones. For the administrator.\n"
		"\n" PROPCTL_JSON_HELP PROPCTL_TIMEOUT_HELP,
	.options = propctl_json_options,
};

static const struct tool trigger_tool = {
	.name = "propctl trigger",
	.usage = "Usage: propctl trigger EVENT [--timeout SECONDS]\n",
	.help = "Queue the actions of 'on EVENT'. For the administrator.\n"
		"\n" PROPCTL_TIMEOUT_HELP,
	.options = propctl_timeout_options,
};

static const struct tool trace_tool = {
	.name = "propctl trace",
	.usage = "Usage: propctl trace\n",
	.help = "Follow the sets and events that have triggers, the actions that they queue or skip,\n"
		"each command, and the states of services. It shows no value. For the administrator.\n"
		"\n",
};

static void print_service_json(const struct row *row, bool first)
{
	const char *const *cells = row->cells;

	printf("%s\n  { \"name\": ", first ? "" : ",");
	print_json_string(cells[NAME]);
	printf(", \"state\": \"%s\", \"pid\": %s, \"restarts\": %s, \"last_exit\": ", cells[STATE],
	       strcmp(cells[PID], "0") ? cells[PID] : "null", cells[RESTARTS]);
	if (*cells[LAST_EXIT])
		print_json_string(cells[LAST_EXIT]);
	else
		fputs("null", stdout);
	fputs(" }", stdout);
}

static void print_service(const struct row *row, int width)
{
	const char *const *cells = row->cells;

	printf("%-*s  %-10s  %7s  %8s  %s\n", width, cells[NAME], cells[STATE],
	       strcmp(cells[PID], "0") ? cells[PID] : "-", cells[RESTARTS],
	       *cells[LAST_EXIT] ? cells[LAST_EXIT] : "-");
}

int propctl_services(int argc, char **argv)
{
	static const struct row heading = { { "NAME", "STATE", "PID", "RESTARTS", "LAST EXIT" } };
	uint32_t timeout_ms;
	bool json = propctl_read_json_options(&services_tool, argc, argv, &timeout_ms);
	struct {
		ARRAY_OF(struct row);
	} rows = {};
	int width = (int)strlen(heading.cells[NAME]);
	struct buffer list = {};
	char *rest;

	tool_expect_arguments(argc, argv, 0, 0);
	if (!propctl_ask_or_fail("list the services", "services", NULL, timeout_ms, &list))
		return EXIT_FAILURE;
	rest = list.data;
	for (char *line; (line = strsep(&rest, "\n")) && *line;) {
		struct row *row = array_push(&rows);

		for (size_t i = 0; i < COLUMN_COUNT; i++)
			row->cells[i] = strsep(&line, "\t") ?: "";
		if ((int)strlen(row->cells[NAME]) > width)
			width = (int)strlen(row->cells[NAME]);
	}

	if (json) {
		putchar('[');
		array_for_each(row, &rows)
			print_service_json(row, row == rows.items);
		puts("\n]");
	} else {
		print_service(&heading, width);
		array_for_each(row, &rows)
			print_service(row, width);
	}
	free(rows.items);
	buffer_free(&list);
	return EXIT_SUCCESS;
}

int propctl_logs(int argc, char **argv)
{
	uint32_t timeout_ms;
	bool json = propctl_read_json_options(&logs_tool, argc, argv, &timeout_ms);
	struct buffer text = {};
	bool answered;

	tool_expect_arguments(argc, argv, 1, 1);
	answered = propctl_ask_or_fail("show the output", "logs", argv[optind], timeout_ms, &text);
	if (answered && json)
		print_json_string(buffer_string(&text));
	else if (answered)
		fputs(buffer_string(&text), stdout);
	if (answered && (json || (text.len && text.data[text.len - 1] != '\n')))
		putchar('\n');
	buffer_free(&text);
	return answered ? EXIT_SUCCESS : EXIT_FAILURE;
}

int propctl_trigger(int argc, char **argv)
{
	uint32_t timeout_ms = propctl_read_daemon_timeout(&trigger_tool, argc, argv);

	tool_expect_arguments(argc, argv, 1, 1);
	return propctl_ask_and_print("trigger", argv[optind], timeout_ms, "fire the event");
}

int propctl_trace(int argc, char **argv)
{
	struct buffer text = {};
	char *cursor = NULL;

	tool_next_option(&trace_tool, argc, argv);
	tool_expect_arguments(argc, argv, 0, 0);
	while (!fflush(stdout) && propctl_ask_or_fail("trace", "trace", cursor, 0, &text)) {
		size_t len = strcspn(buffer_string(&text), "\n");

		if (!cursor)
			fputs("propctl trace: listening\n", stderr);
		free(cursor);
		cursor = xstrndup(buffer_string(&text), len);
		fputs(buffer_string(&text) + len + (len < text.len), stdout);
		buffer_free(&text);
	}
	free(cursor);
	buffer_free(&text);
	return EXIT_FAILURE;
}
