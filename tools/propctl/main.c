// SPDX-License-Identifier: MIT
/* propctl: finds the command and runs it. */
#include <stdio.h>
#include <string.h>

#include "propctl.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "status", propctl_status, "show the state of the store and of propd" },
	{ "explain", propctl_explain, "show a name's label, type and origin, and your rights" },
	{ "wait", propctl_wait, "wait until a property is set, or has a value" },
	{ "load", propctl_load, "set the properties in prop files, dumps or getprop's output" },
	{ "dump", propctl_dump, "write the properties in a form that load reads" },
	{ "sync", propctl_sync, "wait until every saved property is on disk" },
	{ "reset", propctl_reset, "return a property, or all saved ones, to the default" },
	{ "saved", propctl_saved, "read or change saved values on a card, with no module" },
	{ "reload", propctl_reload, "load the policy, contexts and ACL again, or the rc files" },
	{ "check", propctl_check, "check files as propd would read them, with no module" },
	{ "start", propctl_service, "start a service" },
	{ "stop", propctl_service, "stop a service" },
	{ "restart", propctl_service, "restart a service" },
	{ "services", propctl_services, "list the services, and how each last ended" },
	{ "logs", propctl_logs, "show a service's recent output" },
	{ "triggers", propctl_triggers, "list the actions, and what keeps each from running" },
	{ "trigger", propctl_trigger, "fire an event" },
	{ "trace", propctl_trace, "follow causes and commands as they happen" },
	{ "app", propctl_app, "show the domain of an Android app, or run a command in it" },
	{ "android", propctl_android, "run a program that was built for Android" },
	{},
};

static const char *describe_commands(void)
{
	static char help[2048];
	size_t len = 0;

	for (const struct command *command = commands; command->name; command++)
		len += snprintf(help + len, sizeof(help) - len, "  %-18s %s\n", command->name,
				command->summary);
	snprintf(help + len, sizeof(help) - len, "\n'propctl COMMAND --help' says more.\n\n");
	return help;
}

int main(int argc, char **argv)
{
	static struct tool propctl = {
		.name = "propctl",
		.usage = "Usage: propctl COMMAND [ARGUMENT...]\n",
		.short_options = "+:",
	};
	const struct command *command = commands;
	int first, status;

	propctl.help = describe_commands();
	tool_next_option(&propctl, argc, argv);
	first = optind;
	if (first == argc)
		tool_usage_error("a command is missing");
	while (command->name && strcmp(command->name, argv[first]) != 0)
		command++;
	if (!command->name)
		tool_usage_error("unknown command '%s'", argv[first]);

	/* Zero makes getopt_long() start afresh. */
	optind = 0;
	status = command->run(argc - first, argv + first);
	return tool_flush() ? status : EXIT_FAILURE;
}
