// SPDX-License-Identifier: MIT
/* The "key: value" lines that status, explain and app print, or the same as a JSON object. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "../common/print.h"
#include "propctl.h"

/* NULL for lines; else what goes before the next member. */
static const char *json_joint;

const struct option propctl_json_options[] = {
	{ "timeout", required_argument, NULL, TOOL_OPTION_OWN },
	{ "json", no_argument, NULL, TOOL_OPTION_OWN + 1 },
	TOOL_OPTIONS,
};

bool propctl_read_json_options(const struct tool *tool, int argc, char **argv, uint32_t *timeout_ms)
{
	bool json = false;

	*timeout_ms = 0;
	for (int option; (option = tool_next_option(tool, argc, argv)) != -1;) {
		if (option == TOOL_OPTION_OWN)
			*timeout_ms = propctl_parse_daemon_timeout(optarg);
		else
			json = true;
	}
	return json;
}

void propctl_begin_json(void)
{
	json_joint = "{\n  ";
}

void propctl_end_fields(void)
{
	if (json_joint)
		puts("\n}");
}

static void print_key(const char *key)
{
	printf("%s\"", json_joint);
	for (; *key; key++)
		putchar(*key == ' ' ? '_' : *key);
	fputs("\": ", stdout);
	json_joint = ",\n  ";
}

void propctl_print_field(const char *key, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (json_joint) {
		char *text = xvasprintf(format, args);

		print_key(key);
		print_json_string(text);
		free(text);
	} else {
		printf("%s: ", key);
		print_escaped_format(stdout, format, args);
		putchar('\n');
	}
	va_end(args);
}

void propctl_print_number(const char *key, unsigned long long number)
{
	if (json_joint)
		print_key(key);
	else
		printf("%s: ", key);
	printf("%llu%s", number, json_joint ? "" : "\n");
}

void propctl_print_share(const char *key, unsigned long long used, unsigned long long limit,
			 const char *unit)
{
	if (json_joint) {
		print_key(key);
		printf("{ \"used\": %llu, \"limit\": %llu }", used, limit);
	} else {
		printf("%s: %llu of %llu%s\n", key, used, limit, unit);
	}
}

void propctl_print_value(const char *value)
{
	if (!json_joint) {
		propctl_print_field("value", value ? "[%s]" : "unset", value);
		return;
	}
	print_key("value");
	if (value)
		print_json_string(value);
	else
		fputs("null", stdout);
}

void propctl_print_lines(const char *key, char *lines)
{
	const char *joint = "";
	char *rest;

	if (json_joint) {
		print_key(key);
		putchar('[');
	}
	for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
		if (json_joint) {
			printf("%s\n    ", joint);
			print_json_string(line);
			joint = ",";
		} else {
			fputs("  ", stdout);
			print_escaped(stdout, line);
			putchar('\n');
		}
	}
	if (json_joint)
		fputs("\n  ]", stdout);
}
