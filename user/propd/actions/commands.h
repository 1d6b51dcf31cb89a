/* SPDX-License-Identifier: MIT */
/* The commands that need no services. */
#ifndef SYSPROPS_ACTIONS_COMMANDS_H
#define SYSPROPS_ACTIONS_COMMANDS_H

#include "propd/actions/runner.h"

extern const struct command action_commands[RC_OP_COUNT];

/* Does what load_persist_props does, with nobody waiting. */
void commands_load_saved(void);

/* In exec.c */
void command_exec(struct runner *runner, char *const *args);
void command_exec_background(struct runner *runner, char *const *args);
/* write and copy */
void command_transfer(struct runner *runner, char *const *args);
void command_restorecon(struct runner *runner, char *const *args);
void command_resume_child(struct runner *runner);

#endif /* SYSPROPS_ACTIONS_COMMANDS_H */
