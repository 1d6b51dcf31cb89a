// SPDX-License-Identifier: MIT
#include "propd/actions/runner.h"

#include <common/syntax.h>
#include <inttypes.h>

#include "parse/rc/match.h"
#include "propd/actions/trace.h"
#include "propd/boot/restorecon.h"
#include "propd/core/log.h"
#include "propd/core/record.h"
#include "propd/persist/persist.h"

#define PATIENCE_MS 10000
/* A disk that hangs must not keep the machine from rebooting. */
#define FLUSH_MS 10000
#define STOP_MS 1000

/* The numbers of a runner's record. */
enum {
	ID,
	POSITION,
	BEGUN,
	PID,
	START_TIME,
	MARK,
	DEPTH,
	FIELD_COUNT
};

static struct {
	const struct command *commands[RC_OP_COUNT];
	struct list busy;
} runners = { .busy = LIST_EMPTY_AT(runners.busy) };

void runner_add_commands(const struct command table[static RC_OP_COUNT])
{
	for (size_t op = 0; op < RC_OP_COUNT; op++)
		if (table[op].at_once || table[op].on_thread || table[op].begin)
			runners.commands[op] = &table[op];
}

static const char *lookup(void *powerctl, const char *name)
{
	return strcmp(name, SYSPROPS_POWERCTL) ? propd_lookup(NULL, name) : powerctl;
}

bool expand_words(struct strings *expanded, const struct strings *words, const char *powerctl,
		  struct place place)
{
	array_for_each(word, words) {
		char *text = expand(*word, lookup, (void *)powerctl, place, LOG_DIAG);

		if (!text)
			return false;
		strings_take(expanded, text);
	}
	return true;
}

void log_command_fault(const struct rc_command *command, const char *fault)
{
	struct buffer text = {};

	rc_format_command(&text, command);
	log_at(DIAG_ERROR, command->place, "%s: %s", text.data, fault);
	buffer_free(&text);
}

const struct rc_command *runner_command(const struct runner *runner)
{
	return runner->begun ? &runner->commands->items[runner->position] : NULL;
}

char *const *runner_operands(const struct runner *runner)
{
	return runner->args.items + runner_command(runner)->operands;
}

static const struct command *method(const struct runner *runner)
{
	return runners.commands[runner_command(runner)->op];
}

void runner_save(const struct runner *runner)
{
	record_put(RUNNER_RECORD, runner->name, "%" PRIu64 " %zu %d %d %" PRIu64 " %" PRIu64 " %u",
		   runner->id, runner->position, runner->begun, runner->child.pid,
		   runner->child.start_time, runner->mark, runner->depth);
}

void runner_done(struct runner *runner, const char *fault)
{
	if (fault) {
		log_command_fault(runner_command(runner), fault);
		trace("    failed: %s", fault);
	}
	strings_free(&runner->args);
	runner->begun = false;
	runner->position++;
	runner_save(runner);
	loop_timer_stop(&runner->patience);
	loop_timer_start(&runner->step, 0);
}

void runner_again(struct runner *runner)
{
	strings_free(&runner->args);
	runner->begun = false;
	loop_timer_start(&runner->step, 0);
}

static void do_work(struct work *work)
{
	struct runner *runner = container_of(work, struct runner, work);

	runner->work_fault = method(runner)->on_thread(runner_operands(runner));
}

static void on_worked(struct work *work)
{
	struct runner *runner = container_of(work, struct runner, work);

	restorecon_rest();
	runner_done(runner, work->error ? strerror(work->error) : runner->work_fault);
}

static void run(struct runner *runner)
{
	const struct command *command = method(runner);
	char *const *args = runner_operands(runner);

	if (!command) {
		runner_done(runner, "propd was built with WITH_SERVICES=0");
		return;
	}
	/* These act on the world at once, so the record must get ahead of them. */
	if (command->mark || command->on_thread) {
		runner->mark = command->mark ? command->mark(args) : 0;
		runner_save(runner);
		record_commit();
	}

	runner->work = (struct work){ .run = do_work, .done = on_worked };
	if (command->at_once)
		runner_done(runner, command->at_once(runner, args));
	else if (command->begin)
		command->begin(runner, args);
	else
		work_add(&runner->lane, &runner->work);
}

static bool begin_command(struct runner *runner)
{
	const struct rc_command *command = &runner->commands->items[runner->position];

	runner->begun = true;
	trace_command(command);
	if (expand_words(&runner->args, &command->words, runner->powerctl, command->place))
		return true;
	trace("    failed: it cannot be expanded");
	runner_done(runner, NULL);
	return false;
}

static void note_waiting(struct runner *runner)
{
	if (!runner->begun)
		return;
	runner_save(runner);
	loop_timer_start(&runner->patience, PATIENCE_MS);
}

static void on_flushed(void *cookie)
{
	struct runner *runner = cookie;

	if (!--runner->flushes && runner->flushing)
		loop_timer_start(&runner->step, 0);
}

static bool takes_disk_away(const struct rc_command *command)
{
	array_for_each(word, &command->words)
		if (command->op == RC_MOUNT && !strcmp(*word, "remount"))
			return true;
	return command->op == RC_UMOUNT;
}

/* Returns true if the next command must wait for the saved values to be written out. */
static bool begin_flush(struct runner *runner)
{
	bool due = runner->flush_due || takes_disk_away(&runner->commands->items[runner->position]);

	runner->flushing = due && !runner->flushing;
	runner->flush_due = false;
	if (runner->flushing) {
		runner->flushes++;
		loop_timer_start(&runner->step, FLUSH_MS);
		persist_flush(on_flushed, runner);
	}
	return runner->flushing;
}

static void take_step(struct loop_timer *timer)
{
	struct runner *runner = container_of(timer, struct runner, step);

	/* What the last command set must be queued before what the next one triggers. */
	record_commit();
	feeds_catch_up();
	if (runner->position >= runner->commands->count) {
		runner->commands = NULL;
		script_release(runner->script);
		list_remove(&runner->link);
		record_remove(RUNNER_RECORD, runner->name);
		runner->finished(runner);
	} else if (!begin_flush(runner) && begin_command(runner)) {
		run(runner);
		note_waiting(runner);
	}
}

static void on_patience_over(struct loop_timer *timer)
{
	struct runner *runner = container_of(timer, struct runner, patience);
	struct buffer text = {};

	rc_format_command(&text, runner_command(runner));
	log_at(DIAG_WARNING, runner_command(runner)->place, "%s: held for %d seconds by %s",
	       runner->name, PATIENCE_MS / 1000, text.data);
	buffer_free(&text);
}

static void aim(struct runner *runner, const struct rc_commands *commands,
		const uint64_t fields[static FIELD_COUNT])
{
	runner->commands = commands;
	runner->script = script_hold(NULL);
	runner->id = fields[ID];
	runner->position = fields[POSITION];
	runner->depth = fields[DEPTH];
	runner->step.expired = take_step;
	runner->patience.expired = on_patience_over;
	list_append(&runners.busy, &runner->link);
}

void runner_start(struct runner *runner, const struct rc_commands *commands, uint64_t id,
		  unsigned int depth)
{
	const uint64_t fields[FIELD_COUNT] = { [ID] = id, [DEPTH] = depth };

	aim(runner, commands, fields);
	runner_save(runner);
	loop_timer_start(&runner->step, 0);
}

uint64_t runner_unfinished(const struct runner *runner)
{
	uint64_t fields[FIELD_COUNT];

	return record_get_numbers(RUNNER_RECORD, runner->name, fields, FIELD_COUNT) ? fields[ID] :
										      0;
}

static void resume_command(struct runner *runner, const uint64_t fields[static FIELD_COUNT])
{
	const struct command *command;

	/* A program that runs needs its words no more, and by now they may not expand. */
	runner->begun = fields[PID];
	if (!runner->begun && !begin_command(runner))
		return;
	command = method(runner);
	runner->child.pid = (pid_t)fields[PID];
	runner->child.start_time = fields[START_TIME];
	if (command && command->resume)
		command->resume(runner);
	else if (command && command->mark && command->mark(runner_operands(runner)) != fields[MARK])
		runner_done(runner, NULL);
	else
		runner_again(runner);
	note_waiting(runner);
}

void runner_resume(struct runner *runner, const struct rc_commands *commands)
{
	uint64_t fields[FIELD_COUNT];

	if (!commands || !record_get_numbers(RUNNER_RECORD, runner->name, fields, FIELD_COUNT)) {
		record_remove(RUNNER_RECORD, runner->name);
		return;
	}
	aim(runner, commands, fields);
	if (fields[BEGUN] && runner->position < commands->count)
		resume_command(runner, fields);
	else
		loop_timer_start(&runner->step, 0);
}

void runners_report(struct buffer *report)
{
	list_for_each(runner, &runners.busy, struct runner) {
		const struct rc_command *command = runner_command(runner);

		if (!command)
			continue;
		buffer_printf(report, "%s: waiting at %s:%u", runner->name, command->place.file,
			      command->place.line);
		if (runner->child.pid)
			buffer_printf(report, " (pid %d)", runner->child.pid);
		buffer_add_string(report, " for ");
		rc_format_command(report, command);
		buffer_add_char(report, '\n');
	}
}

void runners_stop(void)
{
	list_for_each(runner, &runners.busy, struct runner)
		if (runner->begun && runner_command(runner)->op != RC_WAIT)
			work_finish(&runner->lane, STOP_MS);
}
