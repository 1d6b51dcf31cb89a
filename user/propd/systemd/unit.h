/* SPDX-License-Identifier: MIT */
/* What units_systemd.c, which follows units, shares with jobs_systemd.c, which gives them orders. */
#ifndef SYSPROPS_SYSTEMD_UNIT_H
#define SYSPROPS_SYSTEMD_UNIT_H

#include "propd/systemd/bus.h"
#include "propd/systemd/units.h"

#define DBUS "org.freedesktop.DBus"
#define PROPERTIES DBUS ".Properties"
#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define SYSTEMD_MANAGER SYSTEMD ".Manager"

/* Learns who systemd is from its reply to one of our calls. */
void units_trust(sd_bus_message *reply);
/* Anyone on the bus can send us a signal, whatever we asked to hear. */
bool units_is_trusted(sd_bus_message *signal);

/* @unit must last. */
void jobs_add(const char *unit, const char *method, struct waiter *waiter);
int jobs_on_removed(sd_bus_message *signal, void *cookie, sd_bus_error *error);
/* Ends those that systemd no longer has: while it is off the bus, no signal tells of them. */
void jobs_probe_all(sd_bus *bus);
void jobs_fail_all(const char *fault);

#endif /* SYSPROPS_SYSTEMD_UNIT_H */
