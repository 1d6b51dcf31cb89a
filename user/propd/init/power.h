/* SPDX-License-Identifier: MIT */
/* sys.powerctl, whose actions do not wait in the action queue. */
#ifndef SYSPROPS_INIT_POWER_H
#define SYSPROPS_INIT_POWER_H

#include "parse/rc.h"
#include "propd/propd.h"

void power_start(const struct rc_script *script);
void power_request(const struct sysprops_event *event);
void power_report(struct buffer *report);

#endif /* SYSPROPS_INIT_POWER_H */
