/* SPDX-License-Identifier: MIT */
/* Options, messages and exit statuses that all the tools share. */
#ifndef TOOLS_TOOL_H
#define TOOLS_TOOL_H

#include <getopt.h>
#include <stdbool.h>
#include <stdlib.h>

#include "util/alloc.h"

#define TOOL_EXIT_USAGE 2
#define TOOL_EXIT_NOT_SAVED 3

#define TOOL_START_DAEMON "start propd, as with 'systemctl start propd'"

/**
 * struct tool - how a program or a command of propctl is called
 * @name: starts each message
 * @usage: the forms of the call, each on a line
 * @help: what it does and its own options
 * @short_options: for getopt_long(), starting with ":" or "+:"; NULL for none
 * @options: ending in TOOL_OPTIONS; NULL if it has none of its own
 * @usage_status: exit status after a bad call; 0 for TOOL_EXIT_USAGE
 */
struct tool {
	const char *name;
	const char *usage;
	const char *help;
	const char *short_options;
	const struct option *options;
	int usage_status;
};

enum {
	TOOL_OPTION_DEVICE = 256,
	TOOL_OPTION_HELP,
	TOOL_OPTION_VERSION,
	/* The first value free for a tool's own long options. */
	TOOL_OPTION_OWN,
};

/* clang-format off */
#define TOOL_OPTIONS \
	{ "device", required_argument, NULL, TOOL_OPTION_DEVICE }, \
	{ "help", no_argument, NULL, TOOL_OPTION_HELP }, \
	{ "version", no_argument, NULL, TOOL_OPTION_VERSION }, \
	{ NULL, 0, NULL, 0 }
/* clang-format on */

/* Returns the next of the tool's own options, or -1. It deals with common and bad ones. */
int tool_next_option(const struct tool *tool, int argc, char **argv);

/* Exits unless @min to @max arguments follow the options; @max is -1 for any number. */
void tool_expect_arguments(int argc, char **argv, int min, int max);

/* These print "tool: message" on stderr, with control characters escaped. */
__printf(1, 2) void tool_error(const char *format, ...);
__attribute__((noreturn)) __printf(1, 2) void tool_usage_error(const char *format, ...);

/* Adds the library's sentence for @error, and the fix if the module or propd is missing. */
__printf(2, 3) void tool_fail(int error, const char *format, ...);

/* Says how to get the module or propd, if that is what @error lacks. */
void tool_suggest_fix(int error);

/* Flushes stdout. Returns false, having said why, if any of it was lost. */
bool tool_flush(void);

#endif /* TOOLS_TOOL_H */
