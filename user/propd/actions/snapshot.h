/* SPDX-License-Identifier: MIT */
/* Keeps the action queue and the triggers' progress, in one file, for the next propd. */
#ifndef SYSPROPS_ACTIONS_SNAPSHOT_H
#define SYSPROPS_ACTIONS_SNAPSHOT_H

#include "parse/rc/rc.h"

/* Returns false if this is the first propd of the boot. */
bool snapshot_restore(const struct rc_script *script);
void snapshot_write(void);
/* Has it written in the next turn of the loop. */
void snapshot_touch(void);

#endif /* SYSPROPS_ACTIONS_SNAPSHOT_H */
