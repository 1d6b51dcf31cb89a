// SPDX-License-Identifier: MIT
#include "propd/actions/runner.h"

#include <common/syntax.h>

#include "parse/rc/match.h"
#include "propd/actions/commands.h"
#include "propd/core/events.h"
#include "propd/core/log.h"

static const char *lookup(void *powerctl, const char *name)
{
	return strcmp(name, SYSPROPS_POWERCTL) ? propd_lookup(NULL, name) : powerctl;
}

bool expand_words(struct strings *expanded, const struct strings *words, const char *powerctl,
		  struct place place)
{
	struct diag diag = { .report = diag_to_log };

	array_for_each(word, words) {
		char *text = expand(*word, lookup, (void *)powerctl, place, &diag);

		if (!text)
			return false;
		strings_take(expanded, text);
	}
	return true;
}

const struct rc_command *runner_command(const struct runner *runner)
{
	return runner->begun ? &runner->commands->items[runner->position] : NULL;
}

static bool begin_command(struct runner *runner)
{
	const struct rc_command *command = &runner->commands->items[runner->position];

	runner->begun = true;
	if (expand_words(&runner->args, &command->words, runner->powerctl, command->place))
		return true;
	runner_done(runner, NULL);
	return false;
}

static void take_step(struct loop_timer *timer)
{
	struct runner *runner = container_of(timer, struct runner, step);

	/* What the last command set must be queued before what the next one triggers. */
	events_take_changes();
	if (runner->position >= runner->commands->count) {
		runner->commands = NULL;
		runner->finished(runner);
	} else if (begin_command(runner)) {
		commands_run(runner);
	}
}

static void aim(struct runner *runner, const struct rc_commands *commands, size_t position)
{
	runner->commands = commands;
	runner->position = position;
	runner->step.expired = take_step;
}

void runner_start(struct runner *runner, const struct rc_commands *commands, size_t position)
{
	aim(runner, commands, position);
	loop_timer_start(&runner->step, 0);
}

void runner_resume(struct runner *runner, const struct rc_commands *commands, size_t position,
		   pid_t pid, uint64_t start_time)
{
	aim(runner, commands, position);
	/* A program that runs needs its words no more, and by now they may not expand. */
	runner->begun = pid;
	if (runner->begun || begin_command(runner))
		commands_resume(runner, pid, start_time);
}

void runner_done(struct runner *runner, const char *fault)
{
	if (fault)
		commands_log_fault(runner_command(runner), fault);
	strings_free(&runner->args);
	runner->begun = false;
	runner->position++;
	if (runner->progressed)
		runner->progressed(runner);
	loop_timer_start(&runner->step, 0);
}

void runner_report(const struct runner *runner, const char *title, struct buffer *report)
{
	const struct rc_command *command = runner_command(runner);

	if (!command)
		return;
	buffer_printf(report, "%s: waiting at %s:%u", title, command->place.file,
		      command->place.line);
	if (runner->child.pid)
		buffer_printf(report, " (pid %d)", runner->child.pid);
	buffer_add_string(report, " for ");
	rc_format_command(report, command);
	buffer_add_char(report, '\n');
}
