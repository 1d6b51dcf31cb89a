/* SPDX-License-Identifier: MIT */
/* Orders by name: ctl.*, and the commands of rc files. */
#ifndef SYSPROPS_SERVICES_CONTROL_H
#define SYSPROPS_SERVICES_CONTROL_H

#include "propd/core/propd.h"
#include "propd/services/order.h"

/* Takes the orders for some names, in place of any rc service. */
struct delegate {
	const struct map *names;
	/* Returns NULL, or why it cannot serve a caller of ctl.* at present. */
	const char *(*fault)(void);
	void (*order)(const char *name, const struct order *order);
};

void control_delegate(const struct delegate *delegate);

/* Adds the commands on services, and takes over those of an earlier propd. */
int control_start(const struct propd *propd);
/* Answers a set of ctl.*, once it has taken effect. */
void control_serve(const struct sysprops_event *event);

#endif /* SYSPROPS_SERVICES_CONTROL_H */
