// SPDX-License-Identifier: MIT
/* Sets or deletes one property, and names the cause of a refusal. */
#include <common/syntax.h>
#include <stdio.h>
#include <sys/system_properties.h>

#include "common/argument.h"
#include "common/refusal.h"
#include "common/tool.h"

enum {
	OPTION_NO_SYNC = TOOL_OPTION_OWN,
	OPTION_IF,
	OPTION_FORCE,
	OPTION_DELETE
};

static const struct option options[] = {
	{ "no-sync", no_argument, NULL, OPTION_NO_SYNC },
	{ "if", required_argument, NULL, OPTION_IF },
	{ "force", no_argument, NULL, OPTION_FORCE },
	{ "delete", no_argument, NULL, OPTION_DELETE },
	TOOL_OPTIONS,
};

static const struct tool setprop = {
	.name = "setprop",
	.usage = "Usage: setprop [--no-sync] [--if OLD] [--force] NAME VALUE\n"
		 "       setprop [--no-sync] [--if OLD] [--force] --delete NAME\n",
	.help = "Set or delete a property. Options come before NAME, so VALUE may start with -.\n"
		"For persist.* it returns once the change is on disk. The exit status is 1 if the\n"
		"change was refused, and 3 if it is live but could not be saved.\n"
		"\n"
		"  --no-sync          do not wait for the disk\n"
		"  --if OLD           only if the value is OLD; unset counts as empty\n"
		"  --force            even an ro.* name that is set; for the administrator, if the\n"
		"                     module was loaded with allow_force=1\n"
		"  --delete           remove the property and its saved value\n",
	.short_options = "+:",
	.options = options,
	.usage_status = EXIT_FAILURE,
};

static void warn_if_long(const char *name, const char *value)
{
	if (value && strlen(value) >= PROP_VALUE_MAX && !sysprops_is_message(name, strlen(name)))
		tool_error(
			"warning: %s has %zu bytes, and property_get() and __system_property_get() read at most %d",
			name, strlen(value), PROP_VALUE_MAX - 1);
}

int main(int argc, char **argv)
{
	struct sysprops_change change = { 0 };
	struct sysprops_reply reply = { 0 };
	int option, error, arguments = 2;
	const char *verb = "set";

	while ((option = tool_next_option(&setprop, argc, argv)) != -1) {
		if (option == OPTION_NO_SYNC) {
			change.flags |= SYSPROPS_CHANGE_NO_SYNC;
		} else if (option == OPTION_IF) {
			change.expected = optarg;
		} else if (option == OPTION_FORCE) {
			change.flags |= SYSPROPS_CHANGE_FORCE;
		} else {
			verb = "delete";
			arguments = 1;
		}
	}
	/* Android's setprop prints its usage here, on stdout. */
	if (argc - optind != arguments)
		fputs(setprop.usage, stdout);
	tool_expect_arguments(argc, argv, arguments, arguments);

	change.name = argv[optind];
	change.value = argv[optind + 1];
	/* The module would refuse these too, but cannot say as much. */
	if (!argument_check_name(change.name) ||
	    (change.value && !argument_check_value(change.value)))
		return EXIT_FAILURE;

	error = sysprops_apply(&change, &reply);
	if (!error || error == -SYSPROPS_E_NOT_SAVED)
		warn_if_long(change.name, change.value);
	return error ? refusal_report_change(verb, &change, error, &reply) : EXIT_SUCCESS;
}
