// SPDX-License-Identifier: MIT
/* The commands that run in a child, which the next propd takes over and so need not repeat. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "propd/actions/cause.h"
#include "propd/actions/commands.h"
#include "propd/actions/launch.h"
#include "propd/actions/files.h"
#include "propd/boot/restorecon.h"
#include "propd/core/path.h"

/* Whoever may fire the trigger must not be able to fill the process table. */
#define BACKGROUND_MAX 128
#define COPY_SIZE (64 << 10)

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

void command_resume_child(struct runner *runner)
{
	pid_t pid = runner->child.pid;

	if (!pid) {
		runner_again(runner);
		return;
	}
	runner->child.pid = 0;
	runner->child.exited = on_child_exited;
	cause_note_session(pid, runner->depth);
	if (!process_adopt(&runner->child, pid, runner->child.start_time))
		runner_done(runner, NULL);
}

static void open_ends(struct work *work)
{
	struct runner *runner = container_of(work, struct runner, work);
	char *const *args = runner_operands(runner);
	int *ends = runner->ends;

	runner->work_fault = runner_command(runner)->op == RC_COPY ?
				     files_open_copy(args, &ends[0], &ends[1]) :
				     files_open_target(args[0], NULL, &ends[1]);
}

static const char *transfer(const void *cookie)
{
	const struct runner *runner = cookie;
	const char *text = runner_operands(runner)[1];
	int from = runner->ends[0], to = runner->ends[1];
	char bytes[COPY_SIZE];
	ssize_t len;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	if (from < 0 && write_all(to, text, strlen(text)))
		return "cannot write";
	while (from >= 0 && (len = read(from, bytes, sizeof(bytes))))
		if (len < 0 || write_all(to, bytes, len))
			return len < 0 ? "cannot read" : "cannot write";
	if (close(to))
		return "cannot write";
	_exit(EXIT_SUCCESS);
}

static void on_ends_open(struct work *work)
{
	struct runner *runner = container_of(work, struct runner, work);
	const struct program program = { transfer, runner, runner->ends, ARRAY_SIZE(runner->ends) };
	const char *fault = work->error ? strerror(work->error) : runner->work_fault;

	restorecon_rest();
	runner->child.exited = on_child_exited;
	fault = fault ?: process_fork(&runner->child, &program);
	close(runner->ends[0]);
	close(runner->ends[1]);
	if (fault)
		runner_done(runner, fault);
	else
		runner_save(runner);
}

/* Nothing would tell afterwards whether a write to a device took place. */
void command_transfer(struct runner *runner, char *const *args)
{
	(void)args;
	runner->ends[0] = -1;
	runner->ends[1] = -1;
	runner->work = (struct work){ .run = open_ends, .done = on_ends_open };
	work_add(&runner->lane, &runner->work);
}

static const char *relabel(const void *runner)
{
	const char *fault = files_restorecon(runner_operands(runner),
					     runner_command(runner)->op == RC_RESTORECON_RECURSIVE);

	if (!fault)
		_exit(EXIT_SUCCESS);
	errno = 0;
	return fault;
}

void command_restorecon(struct runner *runner, char *const *args)
{
	const char *fault;

	(void)args;
	if (!restorecon_before_fork()) {
		runner_again(runner);
		loop_timer_start(&runner->step, RESTORECON_RETRY_MS);
		return;
	}
	runner->child.exited = on_child_exited;
	fault = process_fork(&runner->child, &(struct program){ .run = relabel, .cookie = runner });
	restorecon_after_fork();
	if (fault)
		runner_done(runner, fault);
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
