/* SPDX-License-Identifier: MIT */
/* Turns the boot, events and changes into queued actions. */
#ifndef SYSPROPS_ACTIONS_TRIGGERS_H
#define SYSPROPS_ACTIONS_TRIGGERS_H

#include "propd/core/propd.h"

#define TRIGGERS_RECORD "progress"
/* A delete leaves no serial behind, so the record has the set names that an action wants empty. */
#define TRIGGERS_SET_RECORD "set/"

/*
 * Follows the script in force. Fires the first events of a boot, or queues what has been missed.
 * Returns 0, or logs the cause and returns a negative errno.
 */
int triggers_start(enum dialect dialect);
/* Takes in all changes so far, so that a trigger that is added later does not fire for them. */
void triggers_settle(void);
/* For queue_open(). */
bool triggers_boot_on(void);
void triggers_fire(const char *event, unsigned int depth);

#endif /* SYSPROPS_ACTIONS_TRIGGERS_H */
