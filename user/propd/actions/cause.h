/* SPDX-License-Identifier: MIT */
/*
 * Tells a loop from work. A change's depth is the number of actions in a row that led to it, and
 * goes by who made the change.
 */
#ifndef SYSPROPS_ACTIONS_CAUSE_H
#define SYSPROPS_ACTIONS_CAUSE_H

#include "propd/core/propd.h"

/* What the programs of @session set from now on has this @depth. */
void cause_note_session(pid_t session, unsigned int depth);
/* Makes a set of propd's own, without waiting for the disk. Returns 0 or a negative errno. */
int cause_set(const char *name, const char *value, unsigned int depth);

/* Both give 0 for what no action led to. */
unsigned int cause_of_change(const struct sysprops_event *event);
unsigned int cause_of_request(const struct sysprops_event *event);

#endif /* SYSPROPS_ACTIONS_CAUSE_H */
