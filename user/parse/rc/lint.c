// SPDX-License-Identifier: MIT
#include "parse/rc/lint.h"

#include <common/types.h>
#include <fnmatch.h>

#define OWN_EVENTS \
	"early-init init late-init boot charger shutdown powerctl-reboot powerctl-shutdown"
#define SERVICE_STATES "running stopping stopped restarting"

struct pass {
	const struct rc_script *script;
	const struct rc_lint *lint;
	/* The events that trigger commands name, and how those with a ${name} in them start. */
	struct pool triggered;
	struct strings triggered_starts;
};

/* The patterns are for fnmatch(). */
static const struct {
	const char *pattern;
	const char *advice;
} odd_values[] = {
	{ "=*", "write one '=', not two" },
	{ "*&&*", "put spaces round &&" },
	{ "*||*", "there is no ||; write an action for each case" },
	{ "'*", "single quotes are part of the value; use double quotes, or none" },
	{ "\xe2\x80[\x98\x9c]*", "curly quotes are part of the value; use straight ones, or none" },
	{ "*${*}*", "a trigger is not expanded; write the value itself" },
	{ "*[*]*", "* matches any value only when it stands alone" },
};

static void check_type(const struct pass *pass, const char *name, const char *value,
		       struct place place, const char *outcome)
{
	const struct rc_lint *lint = pass->lint;
	const char *type = lint->type_of ? lint->type_of(lint->cookie, name) : NULL;

	if (sysprops_has_prefix(name, strlen(name), RC_STATE_PREFIX))
		type = "enum " SERVICE_STATES;
	if (type && *type &&
	    !sysprops_is_of_type(value, strlen(value), sysprops_parse_type(type), type))
		diag_warning(lint->diag, place, "%s: %s takes only values of type %s", outcome,
			     name, type);
}

static void check_condition(const struct pass *pass, const struct rc_condition *condition,
			    struct place place)
{
	const char *unseen = text_unseen_edge(condition->value);

	if (unseen) {
		diag_warning(pass->lint->diag, place,
			     "the value for %s starts or ends with %s; remove it", condition->name,
			     unseen);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(odd_values); i++) {
		if (fnmatch(odd_values[i].pattern, condition->value, 0))
			continue;
		diag_warning(pass->lint->diag, place, "this waits for %s to be \"%s\": %s",
			     condition->name, condition->value, odd_values[i].advice);
		return;
	}
	check_type(pass, condition->name, condition->value, place, "this action can never run");
}

static void check_service_name(const struct pass *pass, const char *name, struct place place)
{
	const struct map *units = pass->lint->units;

	if (!strchr(name, '$') && !pool_find(&pass->script->definitions, name) &&
	    !(units && map_get(units, name)))
		diag_warning(pass->lint->diag, place,
			     "no service is named '%s'; define it, or name it in systemd_units",
			     name);
}

static void check_quotes(const struct pass *pass, const char *word, struct place place)
{
	if (!fnmatch("'*'", word, 0))
		diag_warning(pass->lint->diag, place,
			     "single quotes are part of the value; use double quotes, or none");
}

static void note_trigger(struct pass *pass, const char *event)
{
	if (strchr(event, '$'))
		strings_take(&pass->triggered_starts, xstrndup(event, strcspn(event, "$")));
	else
		pool_intern(&pass->triggered, event);
}

static void check_command(void *cookie, const struct rc_command *command)
{
	struct pass *pass = cookie;
	char *const *operands = command->words.items + command->operands;

	switch (command->op) {
	case RC_EXEC:
	case RC_EXEC_BACKGROUND:
		rc_lint_program(operands, command->place, pass->lint);
		break;
	case RC_ENABLE:
	case RC_EXEC_START:
	case RC_RESTART:
	case RC_START:
	case RC_STOP:
		check_service_name(pass, operands[0], command->place);
		break;
	case RC_SETPROP:
	case RC_WAIT_FOR_PROP:
		check_quotes(pass, operands[1], command->place);
		if (!strchr(operands[0], '$') && !strchr(operands[1], '$'))
			check_type(pass, operands[0], operands[1], command->place,
				   command->op == RC_SETPROP ? "this set will be refused" :
							       "this wait can never end");
		break;
	case RC_EXPORT:
	case RC_WRITE:
		check_quotes(pass, operands[1], command->place);
		break;
	case RC_TRIGGER:
		note_trigger(pass, operands[0]);
		break;
	default:
		break;
	}
}

static bool is_fired(const struct pass *pass, const char *event)
{
	array_for_each(start, &pass->triggered_starts)
		if (sysprops_has_prefix(event, strlen(event), *start))
			return true;
	return pool_find(&pass->triggered, event) ||
	       sysprops_is_one_of(event, strlen(event), OWN_EVENTS);
}

/* One warning is enough for an event, however many actions wait for it. */
static void check_event(void *cookie, const struct rc_action *action)
{
	struct pass *pass = cookie;

	if (!action->event || is_fired(pass, action->event))
		return;
	diag_warning(
		pass->lint->diag, action->place,
		"nothing triggers '%s'; add 'trigger %s' to an action such as 'on late-init', or use 'on boot'",
		action->event, action->event);
	pool_intern(&pass->triggered, action->event);
}

static void check_conditions(void *pass, const struct rc_action *action)
{
	array_for_each(condition, &action->conditions)
		if (condition->value)
			check_condition(pass, condition, action->place);
}

static void check_service(void *cookie, const struct rc_service *service)
{
	const struct pass *pass = cookie;

	if (!pass->lint->units || !map_get(pass->lint->units, service->name))
		rc_lint_program(service->argv.items, service->place, pass->lint);
}

void rc_lint(const struct rc_script *script, const struct rc_lint *lint)
{
	struct pass pass = { .script = script, .lint = lint };

	rc_walk(script, &(struct rc_visitor){ check_conditions, check_command, check_service },
		&pass);
	rc_walk(script, &(struct rc_visitor){ .action = check_event }, &pass);
	pool_free(&pass.triggered);
	strings_free(&pass.triggered_starts);
}
