// SPDX-License-Identifier: MIT
/* exec, exec_background and exec_start. */
#include <string.h>

#include "propd/actions/chain.h"
#include "propd/actions/commands.h"
#include "propd/services/control.h"

/* Whoever may fire the trigger must not be able to fill the process table. */
#define BACKGROUND_MAX 128

struct background {
	struct process process;
	const struct rc_command *command;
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
	const char *fault = launch_begin(&launch, command_operands(runner), label, command->place);

	if (count > 1)
		fault = fault ?: launch_set_identity(&launch, identity[1], identity + 2, count - 2);
	fault = fault ?: launch_fork(&launch, process);
	launch_free(&launch);
	if (!fault)
		chain_note_process();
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
	if (fault) {
		runner_done(runner, fault);
		return;
	}
	runner->child.exited = on_child_exited;
	if (runner->progressed)
		runner->progressed(runner);
}

static void on_background_exited(struct process *process, const char *fault)
{
	struct background *background = container_of(process, struct background, process);

	if (fault)
		commands_log_fault(background->command, fault);
	background_count--;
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
}

static void on_service_ended(struct waiter *waiter, const char *fault)
{
	runner_done(container_of(waiter, struct runner, service), fault);
}

static void await_service(struct runner *runner, enum verb verb,
			  void (*done)(struct waiter *waiter, const char *fault))
{
	struct order order = { .verb = verb, .waiter = &runner->service };

	runner->service.done = done;
	if (!control_order(command_operands(runner)[0], &order))
		runner_done(runner, CONTROL_NO_SERVICE);
}

static void on_service_started(struct waiter *waiter, const char *fault)
{
	struct runner *runner = container_of(waiter, struct runner, service);

	if (fault)
		runner_done(runner, fault);
	else
		await_service(runner, VERB_AWAIT_EXIT, on_service_ended);
}

void command_exec_start(struct runner *runner, char *const *args)
{
	(void)args;
	await_service(runner, VERB_START_ONCE, on_service_started);
	if (runner->progressed)
		runner->progressed(runner);
}

void commands_resume(struct runner *runner, pid_t pid, uint64_t start_time)
{
	runner->child.exited = on_child_exited;
	if (runner_command(runner)->op == RC_EXEC_START)
		await_service(runner, VERB_AWAIT_EXIT, on_service_ended);
	else if (!process_adopt(&runner->child, pid, start_time))
		runner_done(runner, NULL);
}
