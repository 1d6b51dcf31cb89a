// SPDX-License-Identifier: MIT
/* propctl triggers. The conditions are judged here, so that they tell no more than a get would. */
#include <stdio.h>
#include <string.h>
#include <sysprops.h>

#include "../common/print.h"
#include "ask.h"
#include "parse/rc/match.h"
#include "propctl.h"

static const struct tool triggers_tool = {
	.name = "propctl triggers",
	.usage = "Usage: propctl triggers [NAME] [--json] [--timeout SECONDS]\n",
	.help = "List the actions of the rc files, or those on the property or event NAME: where each\n"
		"is, when it last ran, and its first condition that does not hold now. Runs count\n"
		"from the start of this propd. For the administrator.\n"
		"\n" PROPCTL_JSON_HELP PROPCTL_TIMEOUT_HELP,
	.options = propctl_json_options,
};

enum {
	RUNS,
	AGE_MS,
	LINE,
	FILE_NAME,
	TRIGGERS,
	COLUMN_COUNT
};

static const char *look_up(void *value, const char *name)
{
	return sysprops_get(name, value, SYSPROPS_VALUE_SIZE, NULL) < 0 ? NULL : value;
}

static void print_json(const char *const *cells, const char *failing, const char *value, bool first)
{
	printf("%s\n  { \"file\": ", first ? "" : ",");
	print_json_string(cells[FILE_NAME]);
	printf(", \"line\": %s, \"triggers\": ", cells[LINE]);
	print_json_string(cells[TRIGGERS]);
	printf(", \"runs\": %s, \"last_run_ms_ago\": %s", cells[RUNS],
	       strcmp(cells[RUNS], "0") ? cells[AGE_MS] : "null");
	if (failing) {
		fputs(", \"does_not_hold\": ", stdout);
		print_json_string(failing);
	}
	if (value) {
		fputs(", \"value\": ", stdout);
		print_json_string(value);
	}
	fputs(" }", stdout);
}

static void print_text(const char *const *cells, const char *failing, const char *value)
{
	printf("%s:%s: ", cells[FILE_NAME], cells[LINE]);
	print_escaped(stdout, cells[TRIGGERS]);
	putchar('\n');
	if (strcmp(cells[RUNS], "0") != 0)
		propctl_print_field("    last run", "%.1f s ago, of %s in all",
				    strtod(cells[AGE_MS], NULL) / 1000, cells[RUNS]);
	else
		propctl_print_field("    last run", "never");
	if (failing && value)
		propctl_print_field("    does not hold", "%s; it is [%s]", failing, value);
	else if (failing)
		propctl_print_field("    does not hold", "%s; it is unset, or not for you to read",
				    failing);
}

/* Returns false if the action is not on @name. */
static bool show(const struct rc_action *action, const char *const *cells, const char *name,
		 bool json, bool first)
{
	char space[SYSPROPS_VALUE_SIZE];
	const struct rc_condition *failing = rc_failing_condition(action, NULL, look_up, space);
	const char *value = failing ? look_up(space, failing->name) : NULL;
	struct buffer condition = {};

	if (name && strcmp(action->event ?: "", name) != 0 && !rc_find_condition(action, name))
		return false;
	if (failing)
		rc_format_condition(&condition, failing);
	if (json)
		print_json(cells, condition.data, value, first);
	else
		print_text(cells, condition.data, value);
	buffer_free(&condition);
	return true;
}

static bool show_line(char *line, const char *name, bool json, bool first)
{
	const char *cells[COLUMN_COUNT];
	struct rc_script script = {};
	struct diag quiet = {};
	struct text text;
	char *section;
	bool shown;

	for (size_t i = 0; i < COLUMN_COUNT; i++)
		cells[i] = strsep(&line, "\t") ?: "";
	/* The parser drops an action that has no command. */
	section = xasprintf("%s\ntrigger none\n", cells[TRIGGERS]);
	text_decode(&text, cells[FILE_NAME], section, strlen(section), &quiet);
	rc_parse(&script, &text, &(struct rc_source){ .diag = &quiet });
	shown = script.actions.count && show(script.actions.items, cells, name, json, first);
	rc_free(&script);
	text_free(&text);
	free(section);
	return shown;
}

int propctl_triggers(int argc, char **argv)
{
	uint32_t timeout_ms;
	bool json = propctl_read_json_options(&triggers_tool, argc, argv, &timeout_ms);
	struct buffer list = {};
	size_t count = 0;
	char *rest;

	tool_expect_arguments(argc, argv, 0, 1);
	if (!propctl_ask_or_fail("list the actions", "triggers", NULL, timeout_ms, &list))
		return EXIT_FAILURE;
	if (json)
		putchar('[');
	rest = list.data;
	for (char *line; (line = strsep(&rest, "\n")) && *line;)
		count += show_line(line, argv[optind], json, !count);
	if (json)
		puts("\n]");
	buffer_free(&list);
	if (count || !argv[optind])
		return EXIT_SUCCESS;
	tool_error("no action is on %s", argv[optind]);
	return EXIT_FAILURE;
}
