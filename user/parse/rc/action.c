// SPDX-License-Identifier: MIT
/* "on" sections, and their index. */
#include <common/syntax.h>

#include "parse/rc/match.h"
#include "parse/rc/syntax.h"

#define PROPERTY_PREFIX "property:"
#define TRIGGERS_MAX 64

static bool add_condition(struct rc_action *action, const struct rc_statement *statement,
			  const char *word)
{
	const char *text = word + strlen(PROPERTY_PREFIX);
	const char *equals = strchr(text, '=');
	struct rc_condition *condition;

	if (!equals)
		return rc_check_word(statement, word, "write property:NAME=VALUE, with no spaces");

	condition = array_push(&action->conditions);
	condition->name = xstrndup(text, equals - text);
	condition->value = strcmp(equals + 1, "*") ? xstrdup(equals + 1) : NULL;
	if (!text_check_name(condition->name, statement->place, statement->diag))
		return false;
	if (rc_find_condition(action, condition->name) != condition)
		return rc_check_word(statement, condition->name, "the property is named twice");
	if (sysprops_has_prefix(text, equals - text, SYSPROPS_CTL_PREFIX))
		diag_warning(statement->diag, statement->place,
			     "ctl.* fires no trigger; use " RC_STATE_PREFIX "NAME");
	return true;
}

static bool add_trigger(struct rc_action *action, const struct rc_statement *statement,
			const char *word)
{
	if (sysprops_has_prefix(word, strlen(word), PROPERTY_PREFIX))
		return add_condition(action, statement, word);
	if (!rc_check_word(statement, word, rc_check_event(word)))
		return false;
	if (action->event)
		return rc_check_word(statement, word, "an action can have only one event");
	action->event = xstrdup(word);
	return true;
}

static bool add_triggers(struct rc_action *action, const struct rc_statement *statement)
{
	for (char **word = statement->words.items + 1;; word += 2) {
		if (!add_trigger(action, statement, word[0]))
			return false;
		if (!word[1])
			return true;
		if (strcmp(word[1], "&&") != 0)
			return rc_check_word(statement, word[1], "only && can join triggers");
		if (!word[2])
			return rc_check_word(statement, word[1], "no trigger follows");
	}
}

bool rc_begin_action(struct rc_action *action, const struct rc_statement *statement)
{
	*action = (struct rc_action){ .place = statement->place };
	if (rc_check_count(statement, 0, 1, 2 * TRIGGERS_MAX - 1) &&
	    add_triggers(action, statement))
		return true;
	rc_free_action(action);
	return false;
}

static void add_to_index(struct map *index, const char *name, size_t position)
{
	struct map_entry *entry = map_entry(index, name);

	if (!entry->value)
		entry->value = xcalloc(1, sizeof(struct rc_positions));
	*array_push((struct rc_positions *)entry->value) = position;
}

void rc_end_action(struct rc_script *script, struct rc_action *action)
{
	if (!action->commands.count) {
		rc_free_action(action);
		return;
	}
	if (action->event)
		add_to_index(&script->by_event, action->event, script->actions.count);
	else
		array_for_each(condition, &action->conditions)
			add_to_index(&script->by_property, condition->name, script->actions.count);
	array_trim(&action->conditions);
	array_trim(&action->commands);
	*array_push(&script->actions) = *action;
}

void rc_free_action(struct rc_action *action)
{
	array_for_each(condition, &action->conditions) {
		free(condition->name);
		free(condition->value);
	}
	free(action->conditions.items);
	free(action->event);
	rc_free_commands(&action->commands);
}
