// SPDX-License-Identifier: MIT
#include "propd/actions/triggers.h"

#include <common/syntax.h>
#include <inttypes.h>

#include "parse/rc/match.h"
#include "propd/actions/cause.h"
#include "propd/actions/queue.h"
#include "propd/actions/trace.h"
#include "propd/core/feed.h"
#include "propd/core/log.h"
#include "propd/core/record.h"

#define WATCH_QUEUE_SIZE (1u << 20)

/* The numbers of the record. Every change up to SERIAL has been queued. */
enum {
	LATE_INIT_FIRED,
	BOOT_FIRED,
	PROPERTIES_ON,
	SERIAL,
	FIELD_COUNT
};

struct missed_change {
	const char *name;
	uint64_t serial;
};

static struct {
	enum dialect dialect;
	uint64_t progress[FIELD_COUNT];
	struct feed feed;
	/* The triggers' properties as of the change in hand, which the live ones may be past. */
	struct map values;
	/* The names that some action wants empty. */
	struct map deletable;
	/* The names that the transaction in hand has changed so far. */
	struct strings group;
} triggers;

static void note_progress(int field, uint64_t value)
{
	uint64_t *progress = triggers.progress;

	progress[field] = value;
	record_put(TRIGGERS_RECORD, "", "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64,
		   progress[LATE_INIT_FIRED], progress[BOOT_FIRED], progress[PROPERTIES_ON],
		   progress[SERIAL]);
}

static const char *lookup_as_of_change(void *cookie, const char *name)
{
	(void)cookie;
	return map_get(&triggers.values, name);
}

static void remember(const char *name, const char *value)
{
	free(map_put(&triggers.values, name, value ? xstrdup(value) : NULL));
	if (value && map_get(&triggers.deletable, name))
		record_put(TRIGGERS_SET_RECORD, name, "%s", "");
	else
		record_remove(TRIGGERS_SET_RECORD, name);
}

/* Frees @matches. @once is NULL, or has a flag for each action that is to be queued no more. */
static void queue_matches(struct rc_positions *matches, const char *name, struct run run,
			  bool *once)
{
	run.leads = true;
	array_for_each(position, matches) {
		const struct rc_action *rc = script_action(*position)->rc;
		const struct rc_condition *met = name ? rc_find_condition(rc, name) : NULL;
		const struct rc_condition *failing = rc_failing_condition(
			rc, met, run.judged ? lookup_as_of_change : NULL, NULL);

		if (failing)
			trace_action("skipped", rc, failing);
		if (failing || (once && once[*position]))
			continue;
		if (once)
			once[*position] = true;
		run.action = script_action(*position);
		run.met = met ? met - rc->conditions.items + 1 : 0;
		if (queue_add(&run))
			run.leads = false;
	}
	free(matches->items);
}

void triggers_fire(const char *event, unsigned int depth)
{
	struct rc_positions matches = {};

	if (!strcmp(event, "late-init"))
		note_progress(LATE_INIT_FIRED, true);
	if (!strcmp(event, "boot"))
		note_progress(BOOT_FIRED, true);
	trace("event %s", event);
	rc_match_event(script_rc(), event, NULL, NULL, &matches);
	queue_matches(&matches, NULL, (struct run){ .depth = depth }, NULL);
}

static void queue_change(const char *name, unsigned int depth, bool *once)
{
	struct run run = { .judged = triggers.dialect == DIALECT_CLASSIC, .depth = depth };
	struct rc_positions matches = {};

	rc_match_set(script_rc(), name, lookup_as_of_change(NULL, name), NULL, NULL, &matches);
	queue_matches(&matches, name, run, once);
}

/* Reads the property afresh. Returns the serial of its last change, or 0 if none is known. */
static uint64_t refresh(const char *name, uint64_t now)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(name);
	char value[SYSPROPS_VALUE_SIZE];
	uint64_t serial;
	bool is_set = sysprops_read(&handle, value, sizeof(value), &serial) >= 0;

	if (!is_set)
		serial = record_get(TRIGGERS_SET_RECORD, name) ? now : 0;
	remember(name, is_set ? value : NULL);
	return serial;
}

static int compare_changes(const void *left, const void *right)
{
	const struct missed_change *a = left, *b = right;

	return (a->serial > b->serial) - (a->serial < b->serial);
}

/* Queues the actions of the changes that were missed, once each, from current values. */
static void catch_up(void)
{
	struct {
		ARRAY_OF(struct missed_change);
	} missed = {};
	uint64_t now;
	bool *once;

	if (!triggers.progress[PROPERTIES_ON] || sysprops_serial(NULL, &now))
		return;
	/* A change after this moment has its own event to come. */
	map_for_each(entry, &script_rc()->by_property) {
		uint64_t serial = refresh(entry->key, now);

		if (serial > triggers.progress[SERIAL] && serial <= now)
			*array_push(&missed) = (struct missed_change){ entry->key, serial };
	}
	note_progress(SERIAL, now);
	if (!missed.count)
		return;

	qsort(missed.items, missed.count, sizeof(*missed.items), compare_changes);
	once = xcalloc(script_rc()->actions.count, sizeof(*once));
	array_for_each(change, &missed)
		queue_change(change->name, 0, once);
	free(once);
	free(missed.items);
}

static void on_change(struct feed *feed, const struct sysprops_event *event)
{
	bool *once = NULL;

	if (event->type == SYSPROPS_EVENT_OVERFLOW) {
		log_warning("changes came too fast; evaluating triggers again from current values");
		strings_free(&triggers.group);
		catch_up();
	} else if (triggers.progress[PROPERTIES_ON] && event->serial > triggers.progress[SERIAL] &&
		   map_get(&script_rc()->by_property, event->name)) {
		remember(event->name, event->type == SYSPROPS_EVENT_SET ? event->value : NULL);
		trace("%s %s, by uid %u in session %u",
		      event->type == SYSPROPS_EVENT_SET ? "set" : "delete", event->name, event->uid,
		      event->pid);
		strings_add(&triggers.group, event->name);
	}
	/* A transaction is one cause, and no action is judged on a part of it. */
	if (!triggers.group.count || sysprops_stream_flags(feed->stream) & SYSPROPS_EVENT_MORE)
		return;
	note_progress(SERIAL, event->serial);
	if (triggers.group.count > 1)
		once = xcalloc(script_rc()->actions.count, sizeof(*once));
	array_for_each(name, &triggers.group)
		queue_change(*name, cause_of_change(event), once);
	strings_free(&triggers.group);
	free(once);
}

static void evaluate_all(void)
{
	sysprops_serial(NULL, &triggers.progress[SERIAL]);
	note_progress(PROPERTIES_ON, true);
	map_for_each(entry, &script_rc()->by_property)
		refresh(entry->key, 0);

	for (size_t i = 0; i < script_rc()->actions.count; i++) {
		struct action *action = script_action(i);

		if (!action->rc->event &&
		    !rc_failing_condition(action->rc, NULL, lookup_as_of_change, NULL))
			queue_add(&(struct run){ .action = action, .judged = true, .leads = true });
	}
}

bool triggers_boot_on(void)
{
	if (triggers.progress[LATE_INIT_FIRED] && !triggers.progress[BOOT_FIRED])
		triggers_fire("boot", 0);
	else if (!triggers.progress[PROPERTIES_ON])
		evaluate_all();
	else
		return false;
	return true;
}

static void begin_boot(void)
{
	bool charging = !strcmp(propd_lookup(NULL, "ro.bootmode") ?: "", "charger");

	note_progress(SERIAL, 0);
	triggers_fire("early-init", 0);
	triggers_fire("init", 0);
	triggers_fire(charging ? "charger" : "late-init", 0);
}

static int follow_names(void)
{
	struct {
		ARRAY_OF(const char *);
	} names = {};
	int error = 0;

	feed_close(&triggers.feed);
	map_free(&triggers.deletable, NULL);
	map_free(&triggers.values, free);
	array_for_each(action, &script_rc()->actions)
		array_for_each(condition, &action->conditions)
			if (!action->event && rc_change_meets(condition, NULL))
				map_put(&triggers.deletable, condition->name, &triggers);
	map_for_each(entry, &script_rc()->by_property)
		if (strcmp(entry->key, SYSPROPS_POWERCTL) != 0)
			*array_push(&names) = entry->key;

	triggers.feed.take = on_change;
	if (names.count)
		error = feed_watch(&triggers.feed, names.items, names.count, WATCH_QUEUE_SIZE);
	if (error)
		log_error("cannot watch for changes: %s", sysprops_strerror(error));
	free((void *)names.items);
	return error;
}

void triggers_settle(void)
{
	uint64_t now;

	sysprops_serial(NULL, &now);
	feeds_catch_up();
	if (triggers.progress[PROPERTIES_ON] && now > triggers.progress[SERIAL] &&
	    !triggers.group.count)
		note_progress(SERIAL, now);
}

int triggers_start(enum dialect dialect)
{
	int error = follow_names();

	if (error)
		return error;
	triggers.dialect = dialect;
	if (record_get_numbers(TRIGGERS_RECORD, "", triggers.progress, FIELD_COUNT))
		catch_up();
	else
		begin_boot();
	return 0;
}
