/* SPDX-License-Identifier: MIT */
/* Triggers, commands and services: what propd does in place of Android's init. */
#ifndef SYSPROPS_ACTIONS_INIT_H
#define SYSPROPS_ACTIONS_INIT_H

#include "propd/core/propd.h"

/* Reads the rc files, then begins the boot or carries on. The watch must be open. */
int init_start(const struct propd *propd);
/* Services and programs run on, for the next propd. */
void init_stop(void);

void init_on_change(const struct sysprops_event *event);
void init_on_overflow(void);
void init_report(struct buffer *report);

#endif /* SYSPROPS_ACTIONS_INIT_H */
