/* SPDX-License-Identifier: MIT */
/* Works out how many actions in a row led to a change, so that a loop can be told from work. */
#ifndef SYSPROPS_ACTIONS_CHAIN_H
#define SYSPROPS_ACTIONS_CHAIN_H

#include <stdbool.h>
#include <sys/types.h>

/* The queue has begun an action that had @depth actions before it, or has ended it. */
void chain_enter(unsigned int depth);
void chain_leave(void);
/* A program or a service has been started. */
void chain_note_process(void);

/* The depth of an action that process @pid causes now. */
unsigned int chain_depth(pid_t pid);

#endif /* SYSPROPS_ACTIONS_CHAIN_H */
