// SPDX-License-Identifier: MIT
#include <common/syntax.h>

#include "../common/refusal.h"
#include "propctl.h"

static const struct tool reload_tool = {
	.name = "propctl reload",
	.usage = "Usage: propctl reload [--timeout SECONDS]\n",
	.help = "Have propd load the policy, contexts and ACL again. If a file is bad, the old\n"
		"rules stay in force. It needs the right to set " SYSPROPS_RELOAD_POLICY ".\n"
		"\n" PROPCTL_TIMEOUT_HELP,
	.options = propctl_timeout_options,
};

int propctl_reload(int argc, char **argv)
{
	uint32_t timeout_ms = propctl_read_daemon_timeout(&reload_tool, argc, argv);
	const struct sysprops_change judged_as = { .name = SYSPROPS_RELOAD_POLICY };
	struct sysprops_reply reply = { 0 };
	int error;

	tool_expect_arguments(argc, argv, 0, 0);
	error = sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, timeout_ms, &reply);
	if (!error)
		return EXIT_SUCCESS;
	if (!reply.text[0])
		return refusal_report_change("reload, which counts as a set of", &judged_as, error,
					     &reply);
	tool_error("cannot reload: %s", reply.text);
	return EXIT_FAILURE;
}
