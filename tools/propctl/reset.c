// SPDX-License-Identifier: MIT
#include "../common/refusal.h"
#include "propctl.h"

static const struct tool reset_tool = {
	.name = "propctl reset",
	.usage = "Usage: propctl reset NAME [--timeout SECONDS]\n",
	.help = "Give NAME the value that the prop files give it, or delete it if they give none,\n"
		"and remove its saved value. It needs the right to set NAME.\n"
		"\n" PROPCTL_TIMEOUT_HELP,
	.options = propctl_timeout_options,
};

int propctl_reset(int argc, char **argv)
{
	uint32_t timeout_ms = propctl_read_daemon_timeout(&reset_tool, argc, argv);
	struct sysprops_change change = { 0 };
	struct sysprops_reply reply = { 0 };
	int error;

	tool_expect_arguments(argc, argv, 1, 1);
	change.name = argv[optind];
	error = sysprops_request(SYSPROPS_REQUEST_RESET, change.name, timeout_ms, &reply);
	return error ? refusal_report_change("reset", &change, error, &reply) : EXIT_SUCCESS;
}
