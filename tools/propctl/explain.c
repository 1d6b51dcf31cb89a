// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "../common/refusal.h"
#include "ask.h"
#include "parse/rules/contexts.h"
#include "propctl.h"

#define ASK_TIMEOUT_MS 1000

static const struct tool explain_tool = {
	.name = "propctl explain",
	.usage = "Usage: propctl explain [--json] NAME\n",
	.help = "Show the label of NAME and the rule that gave it, its type, whether you may read\n"
		"and set it, and where its value came from. NAME need not be set. For a service,\n"
		"ask about ctl.SERVICE or 'ctl.VERB$SERVICE'.\n"
		"\n" PROPCTL_JSON_HELP
		"  --timeout SECONDS  how long to wait for propd to name an rc line; 1 by default\n",
	.options = propctl_json_options,
};

static void print_rule(const struct sysprops_explanation *about)
{
	const char *pattern = about->rule[0] ? about->rule : "*";

	if (!about->label[0]) {
		propctl_print_field("label", "none; no rule matches");
		return;
	}
	propctl_print_field("label", "%s",
			    strcmp(about->label, CONTEXTS_NO_LABEL) ? about->label : "none");
	if (about->rule_line)
		propctl_print_field("rule", "%s at %s:%u", pattern, about->rule_file,
				    about->rule_line);
	else
		propctl_print_field("rule", "%s, built in", pattern);
	propctl_print_field("type", "%s", about->type);
}

static void print_right(const char *key, int result, enum refusal_access access,
			const struct sysprops_explanation *about)
{
	char cause[REFUSAL_SIZE];

	if (result)
		propctl_print_field(key, "refused: %s",
				    refusal_describe(cause, result, access, about));
	else if (access == REFUSAL_READ && (about->flags & SYSPROPS_EXPLAIN_READ_ROW))
		propctl_print_field(key, "allowed; read rows of the ACL keep it from others");
	else
		propctl_print_field(key, "allowed");
}

static void print_origin(const struct sysprops_explanation *about)
{
	time_t seconds = (time_t)about->time;
	char when[64] = "an unknown time";
	struct tm parts;

	if (about->origin == SYSPROPS_ORIGIN_SET) {
		if (localtime_r(&seconds, &parts))
			strftime(when, sizeof(when), "%F %T %z", &parts);
		propctl_print_field("origin", "%s by pid %u, uid %u, at %s",
				    about->flags & SYSPROPS_EXPLAIN_FORCED ? "forced" : "set",
				    about->pid, about->uid, when);
	} else {
		propctl_print_field("origin", "%s%s%s",
				    about->origin == SYSPROPS_ORIGIN_SAVED ? "saved store" :
									     "default",
				    about->note[0] ? ", " : "", about->note);
	}
}

const char *propctl_find_oddity(const char *value)
{
	size_t len = strlen(value);

	if (len && (value[len - 1] == '\n' || value[len - 1] == '\r'))
		return "the value ends in a newline, which a trigger must match too; write its file with printf, not echo";
	if (!strncmp(value, "\xef\xbb\xbf", 3))
		return "the value starts with a byte-order mark, which a trigger must match too";
	return NULL;
}

/* Only propd knows, and it tells only the administrator. */
static void print_rc_line(const char *name, const struct sysprops_explanation *about,
			  uint32_t timeout_ms)
{
	struct buffer place = {};

	if (about->origin == SYSPROPS_ORIGIN_SET && !about->uid && !geteuid() &&
	    !propctl_ask("origin", name, timeout_ms ?: ASK_TIMEOUT_MS, &place) && place.len)
		propctl_print_field("rc line", "%s", place.data);
	buffer_free(&place);
}

static void print_value(const char *name, const struct sysprops_explanation *about,
			uint32_t timeout_ms)
{
	char value[SYSPROPS_VALUE_SIZE];

	if (about->origin == SYSPROPS_ORIGIN_NONE ||
	    sysprops_get(name, value, sizeof(value), NULL) < 0) {
		propctl_print_value(NULL);
	} else {
		propctl_print_value(value);
		print_origin(about);
		print_rc_line(name, about, timeout_ms);
		if (propctl_find_oddity(value))
			propctl_print_field("warning", "%s", propctl_find_oddity(value));
	}
	if (about->unsaved)
		propctl_print_field("saved", "not yet");
}

int propctl_explain(int argc, char **argv)
{
	struct sysprops_explanation about;
	uint32_t timeout_ms;
	bool json = propctl_read_json_options(&explain_tool, argc, argv, &timeout_ms);
	const char *name;
	int error;

	tool_expect_arguments(argc, argv, 1, 1);
	name = argv[optind];

	/* The module answers for any bytes, but only ctl.VERB$SERVICE may be no legal name. */
	error = sysprops_is_message(name, strlen(name)) ? 0 :
							  sysprops_check_name(name, strlen(name));
	if (!error)
		error = sysprops_explain(name, &about, sizeof(about));
	if (error) {
		tool_fail(error, "cannot explain %s", name);
		return EXIT_FAILURE;
	}

	if (json)
		propctl_begin_json();
	propctl_print_field("name", "%s", name);
	print_rule(&about);
	print_right("read", about.read_result, REFUSAL_READ, &about);
	print_right("set", about.set_result, REFUSAL_SET, &about);
	if (!about.read_result && !sysprops_is_message(name, strlen(name)))
		print_value(name, &about, timeout_ms);
	propctl_end_fields();
	return EXIT_SUCCESS;
}
