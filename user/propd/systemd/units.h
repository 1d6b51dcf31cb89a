/* SPDX-License-Identifier: MIT */
/* Service names that stand for systemd's units. */
#ifndef SYSPROPS_SYSTEMD_UNITS_H
#define SYSPROPS_SYSTEMD_UNITS_H

#include "propd/core/propd.h"

/* While the bus is not up yet, orders wait for it. */
int units_start(const struct propd *propd);
void units_report(struct buffer *report);

#endif /* SYSPROPS_SYSTEMD_UNITS_H */
