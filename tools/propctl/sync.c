// SPDX-License-Identifier: MIT
#include "../common/refusal.h"
#include "propctl.h"

static const struct tool sync_tool = {
	.name = "propctl sync",
	.usage = "Usage: propctl sync [--timeout SECONDS]\n",
	.help = "Wait until every change made so far to a saved property is on disk. Writes that\n"
		"failed are tried again. The exit status is 3 if some are still not saved.\n"
		"\n" PROPCTL_TIMEOUT_HELP,
	.options = propctl_timeout_options,
};

int propctl_wait_for_disk(uint32_t timeout_ms)
{
	struct sysprops_reply reply = { 0 };
	int error = sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, timeout_ms, &reply);

	if (error == -SYSPROPS_E_NOT_SAVED) {
		refusal_report_not_saved("some changes are", &reply);
		return TOOL_EXIT_NOT_SAVED;
	}
	if (error)
		tool_fail(error, "cannot sync");
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}

int propctl_sync(int argc, char **argv)
{
	uint32_t timeout_ms = propctl_read_daemon_timeout(&sync_tool, argc, argv);

	tool_expect_arguments(argc, argv, 0, 0);
	return propctl_wait_for_disk(timeout_ms);
}
