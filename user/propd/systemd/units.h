/* SPDX-License-Identifier: MIT */
/* Service names that stand for systemd's units. */
#ifndef SYSPROPS_SYSTEMD_UNITS_H
#define SYSPROPS_SYSTEMD_UNITS_H

#include "propd/services/control.h"

/* @names maps a service's name to its unit's, and must last. */
void units_start(const struct map *names);
bool units_has(const char *name);
/* Returns NULL, or why no order can reach systemd at present. */
const char *units_fault(void);
/* Returns false if @name is not a unit's. While the bus is not up yet, orders wait for it. */
bool units_order(const char *name, const struct order *order);
void units_report(struct buffer *report);

#endif /* SYSPROPS_SYSTEMD_UNITS_H */
