// SPDX-License-Identifier: MIT
#include "refusal.h"

#include <common/syntax.h>
#include <common/types.h>
#include <stdio.h>
#include <unistd.h>

#include "tool.h"

static const struct {
	const char *verb;
	const char *permission;
} accesses[] = {
	[REFUSAL_SET] = { "set", "sock_file write" },
	[REFUSAL_READ] = { "read", "file read" },
};

static const char *const type_hints[SYSPROPS_TYPE_UNKNOWN + 1] = {
	[SYSPROPS_TYPE_BOOL] = "true, false, 1 or 0",
	[SYSPROPS_TYPE_INT] = "a whole number that fits 64 bits",
	[SYSPROPS_TYPE_UINT] = "a whole number, not negative, that fits 64 bits",
	[SYSPROPS_TYPE_DOUBLE] = "a decimal number",
	[SYSPROPS_TYPE_SIZE] = "digits and then k, m or g",
	[SYSPROPS_TYPE_ENUM] = "one of these words",
};

static bool read_own_context(char *context, int size)
{
	FILE *file = fopen("/proc/self/attr/current", "re");
	bool found = file && fgets(context, size, file);

	if (file)
		fclose(file);
	if (found)
		context[strcspn(context, "\n")] = '\0';
	return found;
}

/* Finds the type in user:role:type[:level], and returns its length. */
static int find_type(const char *context, const char **type)
{
	*type = context;
	for (int field = 0; field < 2 && strchr(*type, ':'); field++)
		*type = strchr(*type, ':') + 1;
	return (int)strcspn(*type, ":");
}

static void describe_denial(char *buffer, enum refusal_access access, const char *label)
{
	char context[SYSPROPS_TEXT_MAX + 1];
	bool known = read_own_context(context, sizeof(context));
	const char *source, *target;
	int source_len = find_type(known ? context : "DOMAIN", &source);
	int target_len = find_type(label, &target);

	snprintf(buffer, REFUSAL_SIZE,
		 "SELinux denies %s the right to %s %s; it needs 'allow %.*s %.*s:%s;'",
		 known ? context : "this domain", accesses[access].verb, label, source_len, source,
		 target_len, target, accesses[access].permission);
}

const char *refusal_describe(char buffer[REFUSAL_SIZE], int error, enum refusal_access access,
			     const struct sysprops_explanation *about)
{
	const char *hint = type_hints[sysprops_parse_type(about->type)];

	if (error == -SYSPROPS_E_ACL)
		snprintf(buffer, REFUSAL_SIZE,
			 "the ACL has no row for it that admits uid %u or gid %u", geteuid(),
			 getegid());
	else if (error == -SYSPROPS_E_POLICY && access == REFUSAL_READ &&
		 (about->flags & SYSPROPS_EXPLAIN_NOT_IN_READ_ROW))
		snprintf(buffer, REFUSAL_SIZE,
			 "the ACL has read rows for it, and none admits uid %u or gid %u",
			 geteuid(), getegid());
	else if (error == -SYSPROPS_E_POLICY && about->label[0])
		describe_denial(buffer, access, about->label);
	else if (error == -SYSPROPS_E_NO_LABEL && about->label[0])
		snprintf(buffer, REFUSAL_SIZE,
			 "its label %s (%s:%u) is not valid in the SELinux policy", about->label,
			 about->rule_file, about->rule_line);
	else if (error == -SYSPROPS_E_NO_LABEL)
		return "no rule in property_contexts gives it a label";
	else if (error == -SYSPROPS_E_TYPE && hint)
		snprintf(buffer, REFUSAL_SIZE, "the value must be of type %s (%s)", about->type,
			 hint);
	else
		return sysprops_strerror(error);
	return buffer;
}

static void explain_or_clear(const char *name, struct sysprops_explanation *about)
{
	if (sysprops_explain(name, about, sizeof(*about)))
		*about = (struct sysprops_explanation){ 0 };
}

void refusal_report_read(const char *name, int error)
{
	struct sysprops_explanation about;
	char cause[REFUSAL_SIZE];

	explain_or_clear(name, &about);
	tool_error("cannot read %s: %s", name,
		   refusal_describe(cause, error, REFUSAL_READ, &about));
	tool_suggest_fix(error);
}

void refusal_report_not_saved(const char *subject, const struct sysprops_reply *reply)
{
	const char *cause = reply->text[0] ? reply->text : strerror(reply->cause);

	if (reply->cause == SYSPROPS_E_NO_DAEMON)
		cause = "propd is not running, or cannot reach its directory yet";
	else if (reply->cause == SYSPROPS_E_TIMEOUT)
		cause = "propd did not answer in time";

	tool_error("%s live but not saved: %s", subject, cause);
	if (reply->cause == SYSPROPS_E_NO_DAEMON)
		tool_suggest_fix(reply->cause);
}

/*
 * ctl.VERB=SERVICE is judged as ctl.VERB$SERVICE, and for some verbs as ctl.SERVICE too. Of those
 * that give @error, explains the one with the longer rule, whose grant would be the narrower.
 */
static void explain_control(const struct sysprops_change *change, int error,
			    struct sysprops_explanation *about)
{
	int service_len = (int)strcspn(change->value, ":");
	struct sysprops_explanation classic;
	char name[SYSPROPS_NAME_MAX + 1];

	snprintf(name, sizeof(name), "%s$%.*s", change->name, service_len, change->value);
	explain_or_clear(name, about);
	if (!sysprops_is_one_of(change->name, strlen(change->name),
				"ctl.start ctl.stop ctl.restart"))
		return;

	snprintf(name, sizeof(name), SYSPROPS_CTL_PREFIX "%.*s", service_len, change->value);
	explain_or_clear(name, &classic);
	if (classic.set_result == error &&
	    (about->set_result != error || strlen(classic.rule) > strlen(about->rule)))
		*about = classic;
}

int refusal_report_change(const char *verb, const struct sysprops_change *change, int error,
			  const struct sysprops_reply *reply)
{
	bool is_control = change->value && sysprops_has_prefix(change->name, strlen(change->name),
							       SYSPROPS_CTL_PREFIX);
	enum refusal_access access = REFUSAL_SET;
	struct sysprops_explanation about;
	char buffer[REFUSAL_SIZE];
	const char *cause;

	if (error == -SYSPROPS_E_NOT_SAVED) {
		snprintf(buffer, sizeof(buffer), "the change to %s is", change->name);
		refusal_report_not_saved(buffer, reply);
		return TOOL_EXIT_NOT_SAVED;
	}

	if (is_control)
		explain_control(change, error, &about);
	else
		explain_or_clear(change->name, &about);
	if (change->expected && about.set_result != error && about.read_result == error)
		access = REFUSAL_READ;

	cause = reply->text[0] ? reply->text : refusal_describe(buffer, error, access, &about);
	if (is_control)
		tool_error("cannot %s %s: %s", change->name + strlen(SYSPROPS_CTL_PREFIX),
			   change->value, cause);
	else
		tool_error("cannot %s %s: %s", verb, change->name, cause);
	tool_suggest_fix(error);
	return EXIT_FAILURE;
}
