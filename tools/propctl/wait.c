// SPDX-License-Identifier: MIT
#include "../common/refusal.h"
#include "propctl.h"

static const struct tool wait_tool = {
	.name = "propctl wait",
	.usage = "Usage: propctl wait NAME [VALUE] [--timeout SECONDS]\n",
	.help = "Wait until NAME is set, or until it has VALUE, however briefly. An empty VALUE\n"
		"also matches an unset name. Put -- before a VALUE that starts with -.\n"
		"\n"
		"  --timeout SECONDS  give up after this long, with exit status 1\n",
	.options = propctl_timeout_options,
};

int propctl_wait(int argc, char **argv)
{
	int64_t timeout_ms = propctl_read_timeout(&wait_tool, argc, argv);
	const char *name, *value;
	int error;

	tool_expect_arguments(argc, argv, 1, 2);
	name = argv[optind];
	value = argv[optind + 1];

	error = sysprops_wait_value(name, value, timeout_ms);
	if (error == -SYSPROPS_E_TIMEOUT && value)
		tool_error("timed out waiting for %s to be '%s'", name, value);
	else if (error == -SYSPROPS_E_TIMEOUT)
		tool_error("timed out waiting for %s to be set", name);
	else if (error)
		refusal_report_read(name, error);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
