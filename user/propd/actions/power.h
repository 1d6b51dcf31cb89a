/* SPDX-License-Identifier: MIT */
/* sys.powerctl, whose actions do not wait in the action queue. */
#ifndef SYSPROPS_ACTIONS_POWER_H
#define SYSPROPS_ACTIONS_POWER_H

#include "propd/core/propd.h"

/* Carries on with the requests that an earlier propd left. */
void power_start(void);
void power_request(const struct sysprops_event *event);

#endif /* SYSPROPS_ACTIONS_POWER_H */
