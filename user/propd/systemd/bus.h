/* SPDX-License-Identifier: MIT */
/* The connection to the system bus, driven from the loop. Use only sd-bus's asynchronous calls. */
#ifndef SYSPROPS_SYSTEMD_BUS_H
#define SYSPROPS_SYSTEMD_BUS_H

#include <stdbool.h>

#include "propd/systemd/libbus.h"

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

#endif /* SYSPROPS_SYSTEMD_BUS_H */
