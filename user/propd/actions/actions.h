/* SPDX-License-Identifier: MIT */
/* Triggers, the action queue and the commands of rc files. */
#ifndef SYSPROPS_ACTIONS_ACTIONS_H
#define SYSPROPS_ACTIONS_ACTIONS_H

#include "propd/core/propd.h"

/* Reads the rc files, and queues the boot or what was missed. Changes fire triggers from here on. */
int actions_load(const struct propd *propd);
/* Begins to run the queue. Other parts have added their commands by now. */
int actions_start(const struct propd *propd);
/* Programs run on, for the next propd. */
void actions_stop(void);
void actions_report(struct buffer *report);

/* For struct propd. */
const char *actions_advise(void);
void actions_ask_reload(uint64_t serial, const char *argument);
void actions_ask_fire(uint64_t serial, const char *event);

#endif /* SYSPROPS_ACTIONS_ACTIONS_H */
