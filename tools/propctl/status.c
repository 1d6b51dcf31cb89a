// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <string.h>
#include <sysprops.h>

#include "propctl.h"

/* Short, because a stopped daemon is one of the things that status is asked about. */
#define REPORT_TIMEOUT_MS 2000

static const struct tool status_tool = {
	.name = "propctl status",
	.usage = "Usage: propctl status [--json] [--timeout SECONDS]\n",
	.help = "Show what decides access to the store, and its counters. The administrator also\n"
		"gets propd's own report.\n"
		"\n" PROPCTL_JSON_HELP
		"  --timeout SECONDS  how long to wait for that report; 2 by default\n",
	.options = propctl_json_options,
};

static bool is_permissive(void)
{
	FILE *file = fopen("/sys/fs/selinux/enforce", "re");
	bool permissive = file && fgetc(file) == '0';

	if (file)
		fclose(file);
	return permissive;
}

static const char *describe_selinux(const struct sysprops_status_args *status)
{
	if (status->selinux == SYSPROPS_SELINUX_ABSENT)
		return "absent; the ACL alone decides";
	if (status->selinux == SYSPROPS_SELINUX_NO_POLICY)
		return "no policy loaded; the ACL alone decides";
	return is_permissive() ? "active, but permissive; denials are only logged" : "active";
}

static const char *describe_read_control(const struct sysprops_status_args *status)
{
	bool by_label = status->selinux == SYSPROPS_SELINUX_ACTIVE &&
			!(status->rules_flags & SYSPROPS_RULES_NO_READ_CONTROL);

	if (status->state & SYSPROPS_STATE_READ_ROWS)
		return by_label ? "on, and by read rows of the ACL" :
				  "by read rows of the ACL alone";
	return by_label ? "on" : "off";
}

static void print_rules(const struct sysprops_status_args *status)
{
	bool selinux = status->selinux == SYSPROPS_SELINUX_ACTIVE;

	propctl_print_field("selinux", "%s", describe_selinux(status));
	if (!status->rules_loads) {
		propctl_print_field("rules", "none loaded; only the administrator may set");
		return;
	}
	propctl_print_field("rules", "%u context rules, %u labels", status->context_rules,
			    status->labels);
	propctl_print_number("rule loads", status->rules_loads);
	if (status->rules_flags & SYSPROPS_RULES_NO_ACL)
		propctl_print_field("acl", selinux ? "off" : "off; only root may set");
	else
		propctl_print_field("acl", "%u rows", status->acl_rules);
	propctl_print_field("read control", "%s", describe_read_control(status));
	if (status->state & SYSPROPS_STATE_FORCE_ALLOWED)
		propctl_print_field("force", "allowed, and %s",
				    status->state & SYSPROPS_STATE_FORCED ? "used" : "not used");
}

static void print_counters(const struct sysprops_status_args *status)
{
	propctl_print_share("properties", status->properties, status->properties_max, "");
	propctl_print_share("memory", status->memory / 1024, status->memory_max / 1024, " KiB");
	propctl_print_field("bookkeeping", "%llu KiB", status->bookkeeping / 1024);
	propctl_print_number("serial", status->serial);
	propctl_print_number("refusals", status->refusals);
	propctl_print_number("watchers", status->watches);
	propctl_print_number("overflows", status->overflows);
	propctl_print_number("unsaved", status->unsaved);
	propctl_print_number("requests", status->requests);
}

static void print_daemon(const struct sysprops_status_args *status, uint32_t timeout_ms)
{
	struct sysprops_reply reply = { 0 };
	int error = -SYSPROPS_E_NO_DAEMON;

	propctl_print_field("saving", status->roles & (1u << SYSPROPS_ROLE_SAVER) ? "on" : "off");
	if (status->roles & (1u << SYSPROPS_ROLE_SERVER))
		error = sysprops_request(SYSPROPS_REQUEST_REPORT, NULL, timeout_ms, &reply);

	if (error == -SYSPROPS_E_NO_DAEMON)
		propctl_print_field("propd", "not running; " TOOL_START_DAEMON);
	else if (error == -SYSPROPS_E_TIMEOUT || error == -SYSPROPS_E_BACKLOG)
		propctl_print_field("propd", "not answering");
	else
		propctl_print_field("propd", "running");

	propctl_print_lines("report", reply.text);
}

int propctl_status(int argc, char **argv)
{
	uint32_t timeout_ms;
	bool json = propctl_read_json_options(&status_tool, argc, argv, &timeout_ms);
	struct sysprops_status_args status;
	int error;

	tool_expect_arguments(argc, argv, 0, 0);
	error = sysprops_status(&status, sizeof(status));
	if (error) {
		tool_fail(error, "cannot reach the store");
		return EXIT_FAILURE;
	}

	if (json)
		propctl_begin_json();
	propctl_print_field("device", "%s", sysprops_device());
	print_rules(&status);
	print_counters(&status);
	print_daemon(&status, timeout_ms ? timeout_ms : REPORT_TIMEOUT_MS);
	propctl_end_fields();
	return EXIT_SUCCESS;
}
