// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include <stdio.h>

#include "../common/refusal.h"
#include "ask.h"
#include "propctl.h"

enum {
	OPTION_TIMEOUT = TOOL_OPTION_OWN,
	OPTION_PROPS,
	OPTION_RC,
};

static const struct option options[] = {
	{ "timeout", required_argument, NULL, OPTION_TIMEOUT },
	{ "props", no_argument, NULL, OPTION_PROPS },
	{ "rc", no_argument, NULL, OPTION_RC },
	TOOL_OPTIONS,
};

static const struct tool reload_tool = {
	.name = "propctl reload",
	.usage = "Usage: propctl reload [--props|--rc] [--timeout SECONDS]\n",
	.help = "Have propd load the policy, contexts and ACL again. If a file is bad, the old\n"
		"rules stay in force. It needs the right to set " SYSPROPS_RELOAD_POLICY ".\n"
		"\n"
		"  --rc               apply the rc files instead, unless they have an error; edited\n"
		"                     services restart. This is for the administrator\n"
		"  --props            read the prop files instead, as after mounting some; what\n"
		"                     was set or saved stays. This is for the administrator\n" PROPCTL_TIMEOUT_HELP,
	.options = options,
};

/* As at boot, a bad line is reported and the rest is loaded. */
static int reload_props(uint32_t timeout_ms)
{
	struct buffer messages = {};
	int error = propctl_ask("load-props", NULL, timeout_ms, &messages);

	if (error && !messages.len)
		tool_fail(error, "cannot load the prop files");
	fputs(buffer_string(&messages), stderr);
	buffer_free(&messages);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int reload_rc(uint32_t timeout_ms)
{
	return propctl_ask_and_print("load-rc", NULL, timeout_ms, "reload");
}

static int reload_rules(uint32_t timeout_ms)
{
	const struct sysprops_change judged_as = { .name = SYSPROPS_RELOAD_POLICY };
	struct sysprops_reply reply = { 0 };
	int error;

	error = sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, timeout_ms, &reply);
	if (!error && reply.text[0])
		tool_error("note: %s", reply.text);
	if (!error)
		return EXIT_SUCCESS;
	if (!reply.text[0])
		return refusal_report_change("reload, which counts as a set of", &judged_as, error,
					     &reply);
	tool_error("cannot reload: %s", reply.text);
	return EXIT_FAILURE;
}

int propctl_reload(int argc, char **argv)
{
	int (*reload)(uint32_t timeout_ms) = reload_rules;
	uint32_t timeout_ms = 0;
	int option;

	while ((option = tool_next_option(&reload_tool, argc, argv)) != -1) {
		if (option == OPTION_PROPS)
			reload = reload_props;
		else if (option == OPTION_RC)
			reload = reload_rc;
		else
			timeout_ms = propctl_parse_daemon_timeout(optarg);
	}
	tool_expect_arguments(argc, argv, 0, 0);
	return reload(timeout_ms);
}
