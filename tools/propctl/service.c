// SPDX-License-Identifier: MIT
/* start, stop and restart: each is a set of the ctl.* name that ends in the command's own. */
#include <common/syntax.h>
#include <stdio.h>

#include "../common/refusal.h"
#include "propctl.h"

static const struct tool service_tool = {
	.name = "propctl",
	.usage = "Usage: propctl start|stop|restart SERVICE... [--timeout SECONDS]\n",
	.help = "Have propd act on each SERVICE, ending at the first failure. SERVICE:ARGUMENTS\n"
		"starts it with more arguments.\n"
		"\n" PROPCTL_TIMEOUT_HELP,
	.options = propctl_timeout_options,
};

int propctl_service(int argc, char **argv)
{
	char name[SYSPROPS_NAME_MAX + 1];
	struct sysprops_change change = {
		.name = name,
		.timeout_ms = propctl_read_daemon_timeout(&service_tool, argc, argv),
	};

	tool_expect_arguments(argc, argv, 1, -1);
	snprintf(name, sizeof(name), SYSPROPS_CTL_PREFIX "%s", argv[0]);
	for (int i = optind; i < argc; i++) {
		struct sysprops_reply reply = { 0 };
		int error;

		change.value = argv[i];
		error = sysprops_apply(&change, &reply);
		if (error)
			return refusal_report_change(argv[0], &change, error, &reply);
	}
	return EXIT_SUCCESS;
}
