/* SPDX-License-Identifier: MIT */
/* The connection to the system bus, driven from the loop. Use only sd-bus's asynchronous calls. */
#ifndef SYSPROPS_SYSTEMD_BUS_H
#define SYSPROPS_SYSTEMD_BUS_H

#include <stdbool.h>

#include "propd/systemd/libbus.h"

#define DBUS "org.freedesktop.DBus"
#define PROPERTIES DBUS ".Properties"
#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define SYSTEMD_MANAGER SYSTEMD ".Manager"

struct bus_user {
	/* Calls made now are sent once the bus is there. Returns 0 or a negative errno. */
	int (*opened)(sd_bus *bus);
	/* Calls that are still out will get no reply. */
	void (*closed)(void);
};

/* Connects, now or when the bus appears, and again whenever it is lost. */
void bus_start(const struct bus_user *user);
/* Returns the connection, or NULL between two. The loop then sends what the caller adds to it. */
sd_bus *bus_use(void);
/* Returns NULL while it is up, or else a static cause. */
const char *bus_fault(void);

/* Learns systemd's address on the bus, as from its reply to one of our calls. It may be NULL. */
void bus_trust(const char *address);
/* Anyone on the bus can send us a signal, whatever we asked to hear. */
bool bus_is_trusted(sd_bus_message *signal);

#endif /* SYSPROPS_SYSTEMD_BUS_H */
