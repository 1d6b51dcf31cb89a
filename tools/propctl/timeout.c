// SPDX-License-Identifier: MIT
/* The --timeout option of the commands that wait. */
#include <sysprops.h>

#include "propctl.h"

#define TIMEOUT_MAX_SECONDS 4000000

const struct option propctl_timeout_options[] = {
	{ "timeout", required_argument, NULL, TOOL_OPTION_OWN },
	TOOL_OPTIONS,
};

int64_t propctl_parse_timeout(const char *text)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end == text || *end || !(seconds >= 0 && seconds <= TIMEOUT_MAX_SECONDS))
		tool_usage_error("'%s' is not a number of seconds from 0 to %d", text,
				 TIMEOUT_MAX_SECONDS);
	return (int64_t)(seconds * 1000);
}

int64_t propctl_read_timeout(const struct tool *tool, int argc, char **argv)
{
	int64_t timeout_ms = SYSPROPS_FOREVER;

	while (tool_next_option(tool, argc, argv) != -1)
		timeout_ms = propctl_parse_timeout(optarg);
	return timeout_ms;
}

uint32_t propctl_parse_daemon_timeout(const char *text)
{
	/* To the library, 0 means its default. */
	return (uint32_t)propctl_parse_timeout(text) ?: 1;
}

uint32_t propctl_read_daemon_timeout(const struct tool *tool, int argc, char **argv)
{
	uint32_t timeout_ms = 0;

	while (tool_next_option(tool, argc, argv) != -1)
		timeout_ms = propctl_parse_daemon_timeout(optarg);
	return timeout_ms;
}
