// SPDX-License-Identifier: MIT
#include "propd/actions/queue.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

#include "parse/rc/match.h"
#include "propd/actions/runner.h"
#include "propd/actions/trace.h"
#include "propd/core/log.h"
#include "propd/core/record.h"

/* For each action, so that a flood of one costs no other its place. */
#define RUNS_MAX 256
/* A longer chain of actions is taken for a loop. */
#define DEPTH_MAX 64
#define THROTTLE_MS 100
/* The boot waits for the events that earlier events trigger, but not for a loop of them. */
#define BOOT_DEPTH_MAX 8
#define LOG_INTERVAL_MS 60000

/* The numbers of a run's record. */
enum {
	ID,
	MET,
	JUDGED,
	LEADS,
	DEPTH,
	FIELD_COUNT
};

struct entry {
	struct run run;
	bool late; /* it has been throttled */
	char key[17]; /* in the record: hexadecimal, and sorts as the queue does */
	struct list link;
};

static struct {
	enum dialect dialect;
	bool (*boot_on)(void);
	struct list entries;
	size_t count;
	uint64_t next_key;
	struct runner runner;
	struct loop_timer wake;
} queue = { .entries = LIST_EMPTY_AT(queue.entries) };

static bool may_log(uint64_t *quiet_ms)
{
	uint64_t now = loop_now_ms();

	if (now < *quiet_ms)
		return false;
	*quiet_ms = now + LOG_INTERVAL_MS;
	return true;
}

/* With NULL, returns the first. */
static struct entry *after(const struct entry *entry)
{
	return list_item(&queue.entries, entry ? entry->link.next : queue.entries.next,
			 struct entry);
}

static void save(const struct entry *entry)
{
	const struct run *run = &entry->run;

	record_put(QUEUE_RECORD, entry->key, "%" PRIu64 " %zu %d %d %u", run->action->id, run->met,
		   run->judged, run->leads, run->depth);
}

static void append(const struct run *run, uint64_t key)
{
	struct entry *entry = xcalloc(1, sizeof(*entry));

	entry->run = *run;
	snprintf(entry->key, sizeof(entry->key), "%012" PRIx64, key);
	queue.next_key = key + 1;
	list_append(&queue.entries, &entry->link);
	run->action->queued++;
	queue.count++;
	save(entry);
}

static void drop(struct entry *entry)
{
	struct entry *next = container_of(entry->link.next, struct entry, link);

	if (entry->link.next != &queue.entries && entry->run.leads) {
		next->run.leads = true;
		save(next);
	}
	record_remove(QUEUE_RECORD, entry->key);
	list_remove(&entry->link);
	entry->run.action->queued--;
	queue.count--;
	free(entry);
}

/* The oldest gives way, so that the latest sets still take effect, and in their order. */
static void make_room(struct action *action)
{
	struct entry *oldest = after(NULL);

	if (may_log(&action->flood_quiet_ms))
		log_at(DIAG_WARNING, action->rc->place,
		       "the action is queued %d times; its oldest runs are dropped", RUNS_MAX);
	while (oldest->run.action != action)
		oldest = after(oldest);
	drop(oldest);
}

bool queue_add(const struct run *run)
{
	struct action *action = run->action;

	if (queue.dialect == DIALECT_CLASSIC && action->queued) {
		if (!action->told_of_dialect)
			log_at(DIAG_WARNING, action->rc->place,
			       "the action is queued already; dialect = modern would run it again");
		action->told_of_dialect = true;
		trace_action("queued already", action->rc, NULL);
		return false;
	}
	if (action->queued >= RUNS_MAX)
		make_room(action);
	trace_action("queued", action->rc, NULL);
	append(run, queue.next_key);
	loop_timer_start(&queue.wake, 0);
	return true;
}

static const struct rc_condition *met_by(const struct run *run)
{
	return run->met ? &run->action->rc->conditions.items[run->met - 1] : NULL;
}

static bool holds_now(const struct run *run)
{
	const struct rc_condition *failing =
		rc_failing_condition(run->action->rc, met_by(run), propd_lookup, NULL);

	if (failing)
		trace_action("skipped", run->action->rc, failing);
	return !failing;
}

/* All at once, so that what one action sets does not decide the fate of the next. */
static void judge_cause(struct entry *entry)
{
	do {
		struct entry *next = after(entry);
		bool last = !next || next->run.leads;

		entry->run.judged = true;
		if (holds_now(&entry->run))
			save(entry);
		else
			drop(entry);
		entry = last ? NULL : next;
	} while (entry);
}

static bool must_rest(struct entry *entry, uint64_t now)
{
	struct action *action = entry->run.action;

	if (entry->run.depth <= DEPTH_MAX || !action->looping)
		return false;
	if (may_log(&action->loop_quiet_ms))
		log_at(DIAG_WARNING, action->rc->place,
		       "the action seems to feed itself, and is throttled to %d runs a second",
		       1000 / THROTTLE_MS);
	entry->late |= now < action->rested_ms;
	return now < action->rested_ms;
}

/* Later actions have overtaken it, and it must not undo their work. */
static bool is_outdated(const struct entry *entry)
{
	const struct rc_condition *met = met_by(&entry->run);

	return entry->late && (!holds_now(&entry->run) ||
			       (met && !rc_change_meets(met, propd_lookup(NULL, met->name))));
}

static struct entry *find_next(void)
{
	struct entry *resting = NULL, *entry;
	uint64_t now = loop_now_ms();

	while ((entry = after(resting))) {
		if (!entry->run.judged)
			judge_cause(entry);
		else if (must_rest(entry, now))
			resting = entry;
		else if (is_outdated(entry))
			drop(entry);
		else
			break;
	}
	return entry;
}

static bool has_boot_work(void)
{
	list_for_each(entry, &queue.entries, struct entry)
		if (entry->run.depth <= BOOT_DEPTH_MAX)
			return true;
	return false;
}

static void advance(struct loop_timer *wake)
{
	struct entry *entry;
	struct run run;

	if (queue.runner.commands)
		return;
	for (entry = find_next(); !has_boot_work(); entry = find_next())
		if (!queue.boot_on())
			break;

	if (!entry) {
		if (queue.count)
			loop_timer_start(wake, THROTTLE_MS);
		return;
	}
	run = entry->run;
	drop(entry);
	run.action->runs++;
	run.action->ran_ms = loop_now_ms();
	trace_action("running", run.action->rc, NULL);
	run.action->looping = run.depth > DEPTH_MAX;
	runner_start(&queue.runner, &run.action->rc->commands, run.action->id,
		     run.depth + (run.depth < UINT_MAX));
}

static void on_finished(struct runner *runner)
{
	struct action *action = script_find(runner->id);

	if (action)
		action->rested_ms = loop_now_ms() + THROTTLE_MS;
	advance(&queue.wake);
}

/* Returns false if the run no longer fits the rc files. */
static bool restore(const char *key)
{
	uint64_t fields[FIELD_COUNT] = {};
	bool valid = record_get_numbers(QUEUE_RECORD, key, fields, FIELD_COUNT);
	struct run run = { script_find(fields[ID]), fields[MET], fields[JUDGED], fields[LEADS],
			   fields[DEPTH] };

	record_remove(QUEUE_RECORD, key);
	if (!valid || !run.action || run.met > run.action->rc->conditions.count)
		return false;
	append(&run, queue.next_key);
	return true;
}

void queue_reload(void)
{
	uint64_t current = queue.runner.commands ? 0 : runner_unfinished(&queue.runner);
	unsigned int dropped = current && !script_find(current);
	struct strings keys = {};

	for (struct entry *entry = after(NULL), *next; entry; entry = next) {
		next = after(entry);
		free(entry);
	}
	list_init(&queue.entries);
	queue.count = 0;
	queue.next_key = 0;

	record_list(QUEUE_RECORD, &keys);
	array_for_each(key, &keys)
		dropped += !restore(*key);
	strings_free(&keys);
	if (dropped)
		log_warning("dropped %u unfinished action%s that the rc files no longer have",
			    dropped, dropped == 1 ? "" : "s");
}

void queue_open(enum dialect dialect, bool (*boot_on)(void))
{
	queue.dialect = dialect;
	queue.boot_on = boot_on;
	queue.wake.expired = advance;
	queue.runner.name = QUEUE_RUNNER;
	queue.runner.finished = on_finished;
	queue_reload();
}

void queue_start(void)
{
	const struct action *action = script_find(runner_unfinished(&queue.runner));

	runner_resume(&queue.runner, action ? &action->rc->commands : NULL);
	advance(&queue.wake);
}

bool queue_is_working(void)
{
	const struct rc_command *command = runner_command(&queue.runner);

	if (!command)
		return queue.runner.commands;
	return command->op != RC_EXEC && command->op != RC_EXEC_START && command->op != RC_WAIT &&
	       command->op != RC_WAIT_FOR_PROP;
}

void queue_report(struct buffer *report)
{
	const char *activity = queue.count ? "throttled" : "idle";

	if (!runner_command(&queue.runner))
		buffer_printf(report, QUEUE_RUNNER ": %s\n",
			      queue.runner.commands ? "running" : activity);
	buffer_printf(report, "queued actions: %zu\n", queue.count);
}
