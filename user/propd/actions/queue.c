// SPDX-License-Identifier: MIT
#include "propd/actions/queue.h"

#include "parse/rc/match.h"
#include "propd/actions/chain.h"
#include "propd/actions/snapshot.h"
#include "propd/actions/triggers.h"
#include "propd/core/log.h"

/* For each action, so that a flood of one costs no other its place. */
#define RUNS_MAX 256
/* A longer chain of actions is taken for a loop. */
#define DEPTH_MAX 64
#define THROTTLE_MS 100
/* The boot waits for the events that earlier events trigger, but not for a loop of them. */
#define BOOT_DEPTH_MAX 8
#define LOG_INTERVAL_MS 60000

struct tally {
	unsigned int queued;
	bool looping; /* its last run was deep in a chain */
	uint64_t rested_ms; /* when it may next run, if that goes on */
	bool told_of_dialect;
	uint64_t flood_quiet_ms;
	uint64_t loop_quiet_ms;
};

struct queue queue = { .runs = TAILQ_HEAD_INITIALIZER(queue.runs) };

static const struct rc_script *script;
static enum dialect dialect;
static struct tally *tallies;
static struct loop_timer wake;
static struct diag diag = { .report = diag_to_log };

static bool may_log(uint64_t *quiet_ms)
{
	uint64_t now = loop_now_ms();

	if (now < *quiet_ms)
		return false;
	*quiet_ms = now + LOG_INTERVAL_MS;
	return true;
}

static void drop(struct run *run)
{
	struct run *next = TAILQ_NEXT(run, link);

	if (next && run->leads)
		next->leads = true;
	TAILQ_REMOVE(&queue.runs, run, link);
	tallies[run->action].queued--;
	queue.count--;
	free(run);
	snapshot_touch();
}

/* The oldest gives way, so that the latest sets still take effect, and in their order. */
static void make_room(size_t action)
{
	struct run *oldest = TAILQ_FIRST(&queue.runs);

	if (may_log(&tallies[action].flood_quiet_ms))
		diag_warning(&diag, script->actions.items[action].place,
			     "the action is queued %d times; its oldest runs are dropped",
			     RUNS_MAX);
	while (oldest->action != action)
		oldest = TAILQ_NEXT(oldest, link);
	drop(oldest);
}

bool queue_add(const struct run *run)
{
	struct tally *tally = &tallies[run->action];
	struct run *copy;

	if (dialect == DIALECT_CLASSIC && tally->queued) {
		if (!tally->told_of_dialect)
			diag_warning(
				&diag, script->actions.items[run->action].place,
				"the action is queued already; dialect = modern would run it again");
		tally->told_of_dialect = true;
		return false;
	}
	if (tally->queued >= RUNS_MAX)
		make_room(run->action);

	copy = xcalloc(1, sizeof(*copy));
	*copy = *run;
	TAILQ_INSERT_TAIL(&queue.runs, copy, link);
	tally->queued++;
	queue.count++;
	snapshot_touch();
	loop_timer_start(&wake, 0);
	return true;
}

static bool holds_now(const struct run *run)
{
	return rc_conditions_hold(&script->actions.items[run->action], run->met, propd_lookup,
				  NULL);
}

/* All at once, so that what one action sets does not decide the fate of the next. */
static void judge_cause(struct run *run)
{
	do {
		struct run *next = TAILQ_NEXT(run, link);
		bool last = !next || next->leads;

		run->judged = true;
		if (!holds_now(run))
			drop(run);
		run = last ? NULL : next;
	} while (run);
}

static bool must_rest(struct run *run, uint64_t now)
{
	struct tally *tally = &tallies[run->action];

	if (run->depth <= DEPTH_MAX || !tally->looping)
		return false;
	if (may_log(&tally->loop_quiet_ms))
		diag_warning(
			&diag, script->actions.items[run->action].place,
			"the action seems to feed itself, and is throttled to %d runs a second",
			1000 / THROTTLE_MS);
	run->late |= now < tally->rested_ms;
	return now < tally->rested_ms;
}

/* Later actions have overtaken it, and it must not undo their work. */
static bool is_outdated(const struct run *run)
{
	if (!run->late)
		return false;
	return !holds_now(run) ||
	       (run->met && !rc_change_meets(run->met, propd_lookup(NULL, run->met->name)));
}

static struct run *find_next(void)
{
	struct run *resting = NULL, *run;
	uint64_t now = loop_now_ms();

	while ((run = resting ? TAILQ_NEXT(resting, link) : TAILQ_FIRST(&queue.runs))) {
		if (!run->judged)
			judge_cause(run);
		else if (must_rest(run, now))
			resting = run;
		else if (is_outdated(run))
			drop(run);
		else
			break;
	}
	return run;
}

static bool has_boot_work(void)
{
	for (const struct run *run = TAILQ_FIRST(&queue.runs); run; run = TAILQ_NEXT(run, link))
		if (run->depth <= BOOT_DEPTH_MAX)
			return true;
	return false;
}

void queue_advance(void)
{
	struct run *run;

	if (queue.runner.commands)
		return;
	for (run = find_next(); triggers_are_booting() && !has_boot_work(); run = find_next())
		triggers_boot_on();

	if (!run) {
		if (queue.count)
			loop_timer_start(&wake, THROTTLE_MS);
		return;
	}
	queue.current = run->action;
	tallies[run->action].looping = run->depth > DEPTH_MAX;
	chain_enter(run->depth);
	runner_start(&queue.runner, &script->actions.items[run->action].commands, 0);
	drop(run);
}

static void on_wake(struct loop_timer *timer)
{
	(void)timer;
	queue_advance();
}

static void on_finished(struct runner *runner)
{
	(void)runner;
	tallies[queue.current].rested_ms = loop_now_ms() + THROTTLE_MS;
	chain_leave();
	queue_advance();
}

static void on_progressed(struct runner *runner)
{
	(void)runner;
	snapshot_write();
}

void queue_start(const struct rc_script *rc_script, enum dialect rc_dialect)
{
	script = rc_script;
	dialect = rc_dialect;
	tallies = xcalloc(script->actions.count + 1, sizeof(*tallies));
	wake.expired = on_wake;
	queue.runner.finished = on_finished;
	queue.runner.progressed = on_progressed;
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

	if (runner_command(&queue.runner))
		runner_report(&queue.runner, "action queue", report);
	else
		buffer_printf(report, "action queue: %s\n",
			      queue.runner.commands ? "running" : activity);
	buffer_printf(report, "queued actions: %zu\n", queue.count);
}
