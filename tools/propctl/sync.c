// SPDX-License-Identifier: MIT
#include "../common/refusal.h"
#include "propctl.h"

static const struct tool sync_tool = {
	.name = "propctl sync",
	.usage = "Usage: propctl sync [--timeout SECONDS]\n",
	.help = "Wait until every change made so far to a saved property is on disk. Writes that\n"
		"failed are tried again. The exit status is 3 if some are still not saved. Then\n"
		"move what the journal holds to the values' own files.\n"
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

int propctl_update_files(uint32_t timeout_ms)
{
	struct sysprops_reply reply = { 0 };
	int error = sysprops_request(SYSPROPS_REQUEST_CHECKPOINT, NULL, timeout_ms, &reply);

	/* With no propd, no disk or a version from before the journal, there is nothing to do. */
	if (!error || error == -SYSPROPS_E_NO_DAEMON || error == -ENOMEDIUM ||
	    error == -SYSPROPS_E_NO_VERB || error == -SYSPROPS_E_FLAGS)
		return EXIT_SUCCESS;
	tool_error("the changes are saved, but their files are not up to date: %s",
		   reply.text[0] ? reply.text : sysprops_strerror(error));
	return EXIT_FAILURE;
}

int propctl_sync(int argc, char **argv)
{
	uint32_t timeout_ms = propctl_read_daemon_timeout(&sync_tool, argc, argv);

	tool_expect_arguments(argc, argv, 0, 0);
	return propctl_wait_for_disk(timeout_ms) ?: propctl_update_files(timeout_ms);
}
