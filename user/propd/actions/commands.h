/* SPDX-License-Identifier: MIT */
/* What each command does. */
#ifndef SYSPROPS_ACTIONS_COMMANDS_H
#define SYSPROPS_ACTIONS_COMMANDS_H

#include "propd/actions/runner.h"

/* Each ends in runner_done(). */
void commands_run(struct runner *runner);
void commands_resume(struct runner *runner, pid_t pid, uint64_t start_time);

/* Shows the command as written, so that no value reaches the log. */
void commands_log_fault(const struct rc_command *command, const char *fault);

/* @args are the expanded operands. */
typedef void command_fn(struct runner *runner, char *const *args);

/* In exec.c */
command_fn command_exec;
command_fn command_exec_background;
command_fn command_exec_start;

/* In hold.c */
command_fn command_load_persist_props;
command_fn command_wait_for_prop;
void command_on_thread(struct runner *runner, file_command_fn *work);
/* Ends each wait_for_prop that @event meets. With NULL, after an overflow, it reads afresh. */
void commands_see_change(const struct sysprops_event *event);

static inline char *const *command_operands(const struct runner *runner)
{
	return runner->args.items + runner_command(runner)->operands;
}

#endif /* SYSPROPS_ACTIONS_COMMANDS_H */
