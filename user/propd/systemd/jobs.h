/* SPDX-License-Identifier: MIT */
/* An order to a unit, from the call until systemd has finished its job. */
#ifndef SYSPROPS_SYSTEMD_JOBS_H
#define SYSPROPS_SYSTEMD_JOBS_H

#include "propd/actions/waiter.h"
#include "propd/systemd/bus.h"

/* Sends the orders that an earlier propd did not, and follows those that it did. */
void jobs_restore(void);
/* @path is NULL, unless systemd has made the job already. */
void jobs_add(const char *unit, const char *method, const char *path, struct waiter *waiter);
/* Waits for the unit's latest job, if it has one. */
void jobs_join(const char *unit, struct waiter *waiter);

int jobs_on_removed(sd_bus_message *signal, void *cookie, sd_bus_error *error);
/* Ends those that systemd no longer has: while it is off the bus, no signal tells of them. */
void jobs_probe_all(void);
void jobs_fail_all(const char *fault);

#endif /* SYSPROPS_SYSTEMD_JOBS_H */
