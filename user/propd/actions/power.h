/* SPDX-License-Identifier: MIT */
/* sys.powerctl, whose actions do not wait in the action queue. */
#ifndef SYSPROPS_ACTIONS_POWER_H
#define SYSPROPS_ACTIONS_POWER_H

#include "parse/rc/rc.h"
#include "propd/core/propd.h"

void power_start(const struct rc_script *script);
void power_request(const struct sysprops_event *event);
void power_report(struct buffer *report);

#endif /* SYSPROPS_ACTIONS_POWER_H */
