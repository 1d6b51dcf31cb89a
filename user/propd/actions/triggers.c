// SPDX-License-Identifier: MIT
#include "propd/actions/triggers.h"

#include <string.h>
#include <unistd.h>

#include "parse/rc/match.h"
#include "propd/actions/chain.h"
#include "propd/actions/queue.h"
#include "propd/actions/snapshot.h"

struct missed_change {
	const char *name;
	uint64_t serial;
};

struct trigger_state trigger_state;

static const struct rc_script *script;
static enum dialect dialect;
/* The values of the triggers' properties as of the change in hand, which live ones may be past. */
static struct map values;

static const char *lookup_as_of_change(void *cookie, const char *name)
{
	(void)cookie;
	return map_get(&values, name);
}

static void remember(const char *name, const char *value)
{
	struct map_entry *entry = map_entry(&values, name);
	bool *was_set = map_get(&trigger_state.deletable, name);

	free(entry->value);
	entry->value = value ? xstrdup(value) : NULL;
	if (was_set && *was_set != !!value) {
		*was_set = value;
		snapshot_touch();
	}
}

static void fire(const char *event, unsigned int depth)
{
	const struct rc_positions *positions = rc_actions_on_event(script, event);
	struct run run = { .leads = true, .depth = depth };

	trigger_state.late_init_fired |= !strcmp(event, "late-init");
	trigger_state.boot_fired |= !strcmp(event, "boot");
	snapshot_touch();
	array_for_each(position, positions) {
		run.action = *position;
		if (queue_add(&run))
			run.leads = false;
	}
}

void triggers_fire(const char *event)
{
	fire(event, chain_depth(getpid()));
}

/* @once is NULL, or has a flag for each action that is to be queued no more. */
static void queue_change(const char *name, unsigned int depth, bool *once)
{
	const struct rc_positions *positions = rc_actions_on_property(script, name);
	struct run run = { .judged = dialect == DIALECT_CLASSIC, .leads = true, .depth = depth };
	const char *value = map_get(&values, name);

	array_for_each(position, positions) {
		const struct rc_action *action = &script->actions.items[*position];

		run.action = *position;
		run.met = rc_find_condition(action, name);
		if (!rc_change_meets(run.met, value) || (once && once[*position]) ||
		    (run.judged && !rc_conditions_hold(action, run.met, lookup_as_of_change, NULL)))
			continue;
		if (once)
			once[*position] = true;
		if (queue_add(&run))
			run.leads = false;
	}
}

void triggers_see_change(const struct sysprops_event *event)
{
	if (!trigger_state.properties_on || event->serial <= trigger_state.serial)
		return;
	trigger_state.serial = event->serial;
	if (!rc_actions_on_property(script, event->name)->count)
		return;
	remember(event->name, event->type == SYSPROPS_EVENT_SET ? event->value : NULL);
	queue_change(event->name, chain_depth((pid_t)event->pid), NULL);
}

/* Reads the property afresh. Returns the serial of its last change, or 0 if none is known. */
static uint64_t refresh(const char *name, uint64_t now)
{
	static char value[SYSPROPS_VALUE_SIZE];
	struct sysprops_handle handle = SYSPROPS_HANDLE(name);
	const bool *was_set = map_get(&trigger_state.deletable, name);
	uint64_t serial;
	bool is_set = sysprops_read(&handle, value, sizeof(value), &serial) >= 0;

	if (!is_set)
		serial = was_set && *was_set ? now : 0;
	remember(name, is_set ? value : NULL);
	return serial;
}

static int compare_changes(const void *left, const void *right)
{
	const struct missed_change *a = left, *b = right;

	return (a->serial > b->serial) - (a->serial < b->serial);
}

void triggers_catch_up(void)
{
	struct {
		ARRAY_OF(struct missed_change);
	} missed = {};
	uint64_t now;
	bool *once;

	if (!trigger_state.properties_on || sysprops_serial(NULL, &now))
		return;
	/* A change after this moment has its own event to come. */
	map_for_each(entry, &script->by_property) {
		uint64_t serial = refresh(entry->key, now);

		if (serial > trigger_state.serial && serial <= now)
			*array_push(&missed) = (struct missed_change){ entry->key, serial };
	}
	trigger_state.serial = now;
	if (!missed.count)
		return;

	qsort(missed.items, missed.count, sizeof(*missed.items), compare_changes);
	once = xcalloc(script->actions.count, sizeof(*once));
	array_for_each(change, &missed)
		queue_change(change->name, 0, once);
	free(once);
	free(missed.items);
}

static void evaluate_all(void)
{
	trigger_state.properties_on = true;
	sysprops_serial(NULL, &trigger_state.serial);
	snapshot_touch();
	map_for_each(entry, &script->by_property)
		refresh(entry->key, 0);

	for (size_t i = 0; i < script->actions.count; i++) {
		const struct rc_action *action = &script->actions.items[i];

		if (!action->event && rc_conditions_hold(action, NULL, lookup_as_of_change, NULL))
			queue_add(&(struct run){ .action = i, .judged = true, .leads = true });
	}
}

void triggers_boot(void)
{
	bool charging = !strcmp(propd_lookup(NULL, "ro.bootmode") ?: "", "charger");

	fire("early-init", 0);
	fire("init", 0);
	fire(charging ? "charger" : "late-init", 0);
}

static bool boot_is_due(void)
{
	return trigger_state.late_init_fired && !trigger_state.boot_fired;
}

bool triggers_are_booting(void)
{
	return boot_is_due() || !trigger_state.properties_on;
}

void triggers_boot_on(void)
{
	if (boot_is_due())
		fire("boot", 0);
	else
		evaluate_all();
}

void triggers_start(const struct rc_script *rc_script, enum dialect rc_dialect)
{
	script = rc_script;
	dialect = rc_dialect;
	array_for_each(action, &script->actions)
		array_for_each(condition, &action->conditions)
			if (!action->event && rc_change_meets(condition, NULL))
				free(map_put(&trigger_state.deletable, condition->name,
					     xcalloc(1, sizeof(bool))));
}
