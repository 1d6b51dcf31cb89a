// SPDX-License-Identifier: MIT
#include "parse/rc/match.h"

#include <common/syntax.h>

static const struct rc_positions no_actions;

const struct rc_positions *rc_actions_on_event(const struct rc_script *script, const char *event)
{
	return map_get(&script->by_event, event) ?: &no_actions;
}

const struct rc_condition *rc_find_condition(const struct rc_action *action, const char *name)
{
	array_for_each(condition, &action->conditions)
		if (!strcmp(condition->name, name))
			return condition;
	return NULL;
}

bool rc_change_meets(const struct rc_condition *condition, const char *value)
{
	return condition->value ? !strcmp(condition->value, value ?: "") : value != NULL;
}

const struct rc_condition *rc_failing_condition(const struct rc_action *action,
						const struct rc_condition *met,
						expand_lookup_fn *lookup, void *cookie)
{
	array_for_each(condition, &action->conditions) {
		const char *value;

		if (condition == met || !lookup)
			continue;
		/* Outside its own set, an empty value is as good as none. */
		value = lookup(cookie, condition->name);
		if (!rc_change_meets(condition, value && *value ? value : NULL))
			return condition;
	}
	return NULL;
}

void rc_match_event(const struct rc_script *script, const char *event, expand_lookup_fn *lookup,
		    void *cookie, struct rc_positions *matches)
{
	const struct rc_positions *candidates = rc_actions_on_event(script, event);

	array_for_each(position, candidates)
		if (!rc_failing_condition(&script->actions.items[*position], NULL, lookup, cookie))
			*array_push(matches) = *position;
}

const char *rc_power_verb(const char *value)
{
	static const char *const verbs[] = { "reboot", "shutdown" };

	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		if (sysprops_equals(value, strcspn(value, ","), verbs[i]))
			return verbs[i];
	return NULL;
}

struct one_set {
	const char *name;
	const char *value;
	expand_lookup_fn *lookup;
	void *cookie;
};

static const char *lookup_after_set(void *cookie, const char *name)
{
	const struct one_set *set = cookie;

	return strcmp(name, set->name) ? set->lookup(set->cookie, name) : set->value;
}

void rc_match_set(const struct rc_script *script, const char *name, const char *value,
		  expand_lookup_fn *lookup, void *cookie, struct rc_positions *matches)
{
	const char *verb =
		value && lookup && !strcmp(name, SYSPROPS_POWERCTL) ? rc_power_verb(value) : NULL;
	const struct rc_positions *candidates = map_get(&script->by_property, name) ?: &no_actions;
	struct one_set set = { name, value, lookup, cookie };

	if (verb)
		rc_match_event(script, "shutdown", lookup_after_set, &set, matches);
	array_for_each(position, candidates) {
		const struct rc_action *action = &script->actions.items[*position];
		const struct rc_condition *own = rc_find_condition(action, name);

		if (rc_change_meets(own, value) &&
		    !rc_failing_condition(action, own, lookup, cookie))
			*array_push(matches) = *position;
	}
	if (verb) {
		char *event = xasprintf("powerctl-%s", verb);

		rc_match_event(script, event, lookup_after_set, &set, matches);
		free(event);
	}
}
