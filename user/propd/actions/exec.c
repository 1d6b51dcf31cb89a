// SPDX-License-Identifier: MIT
/* exec and exec_background. */
#include <string.h>

#include "propd/actions/cause.h"
#include "propd/actions/commands.h"
#include "propd/actions/launch.h"

/* Whoever may fire the trigger must not be able to fill the process table. */
#define BACKGROUND_MAX 128

struct background {
	struct process process;
	const struct rc_command *command;
	struct script *script;
};

static unsigned int background_count;

static const char *fork_program(const struct runner *runner, struct process *process)
{
	const struct rc_command *command = runner_command(runner);
	/* SECLABEL USER GROUP..., between the command's name and the "--". */
	char *const *identity = runner->args.items + 1;
	size_t count = command->operands > 1 ? command->operands - 2 : 0;
	const char *label = count && strcmp(identity[0], "-") != 0 ? identity[0] : NULL;
	struct launch launch;
	const char *fault = launch_begin(&launch, runner_operands(runner), label, command->place);

	if (count > 1)
		fault = fault ?: launch_set_identity(&launch, identity[1], identity + 2, count - 2);
	fault = fault ?: launch_fork(&launch, process);
	launch_free(&launch);
	if (!fault)
		cause_note_session(process->pid, runner->depth);
	return fault;
}

static void on_child_exited(struct process *process, const char *fault)
{
	runner_done(container_of(process, struct runner, child), fault);
}

void command_exec(struct runner *runner, char *const *args)
{
	const char *fault = fork_program(runner, &runner->child);

	(void)args;
	runner->child.exited = on_child_exited;
	if (fault)
		runner_done(runner, fault);
}

void command_exec_resume(struct runner *runner)
{
	pid_t pid = runner->child.pid;

	runner->child.pid = 0;
	runner->child.exited = on_child_exited;
	cause_note_session(pid, runner->depth);
	if (!process_adopt(&runner->child, pid, runner->child.start_time))
		runner_done(runner, NULL);
}

static void on_background_exited(struct process *process, const char *fault)
{
	struct background *background = container_of(process, struct background, process);

	if (fault)
		log_command_fault(background->command, fault);
	background_count--;
	script_release(background->script);
	free(background);
}

void command_exec_background(struct runner *runner, char *const *args)
{
	struct background *background = xcalloc(1, sizeof(*background));
	const char *fault = background_count < BACKGROUND_MAX ?
				    fork_program(runner, &background->process) :
				    "too many background programs are still running";

	(void)args;
	background->command = runner_command(runner);
	background->process.exited = on_background_exited;
	runner_done(runner, fault);
	if (fault) {
		free(background);
		return;
	}
	background_count++;
	background->script = script_hold(runner->script);
}
