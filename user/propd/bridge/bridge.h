/* SPDX-License-Identifier: MIT */
/* Android's property_service socket, as a bridge onto the module. For the main thread. */
#ifndef SYSPROPS_BRIDGE_BRIDGE_H
#define SYSPROPS_BRIDGE_BRIDGE_H

#include "propd/core/propd.h"
#include "util/buffer.h"

/* Returns 0 even if the socket cannot be made, which is logged: nothing else depends on it. */
int bridge_start(const struct propd *propd);
void bridge_stop(void);

/* Adds a line on the socket's state. */
void bridge_report(struct buffer *report);

#endif /* SYSPROPS_BRIDGE_BRIDGE_H */
