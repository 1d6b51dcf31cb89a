/* SPDX-License-Identifier: MIT */
/* sys.powerctl, whose actions do not wait in the action queue. */
#ifndef SYSPROPS_ACTIONS_POWER_H
#define SYSPROPS_ACTIONS_POWER_H

#include "propd/core/propd.h"

/* Carries on with the requests that an earlier propd left. */
void power_start(void);
void power_request(const struct sysprops_event *event);
/*
 * For an rc file's setprop. Sent through the module, a request would leave no trace by which the next
 * propd could tell that it was made. Returns false, with nothing done, if the module would refuse it.
 */
bool power_request_own(const char *value);

#endif /* SYSPROPS_ACTIONS_POWER_H */
