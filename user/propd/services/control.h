/* SPDX-License-Identifier: MIT */
/* Orders to services and to systemd's units, by name. */
#ifndef SYSPROPS_SERVICES_CONTROL_H
#define SYSPROPS_SERVICES_CONTROL_H

#include "propd/actions/waiter.h"
#include "propd/core/propd.h"

#define CONTROL_NO_SERVICE "there is no such service"

enum verb {
	VERB_START,
	VERB_STOP,
	VERB_RESTART,
	VERB_TRY_RESTART,
	VERB_ENABLE,
	VERB_START_IF_ENABLED,
	VERB_START_ONCE, /* and do not restart it */
	VERB_AWAIT_EXIT,
	VERB_COUNT,
};

struct order {
	enum verb verb;
	/* Keep to restart_period, or two services could restart each other at full speed. */
	bool paced;
	const char *arguments; /* NULL, or more words for this run */
	struct waiter *waiter; /* or NULL; not for TRY_RESTART, ENABLE and START_IF_ENABLED */
};

/* Returns false, and forgets the waiter, if there is no such name. A failure is logged. */
bool control_order(const char *name, const struct order *order);
void control_order_class(const char *class, const struct order *order);

/* Answers a set of ctl.*, once it has taken effect. */
void control_serve(const struct sysprops_event *event);

/* Sets @prefix@name, unless it has that value. */
void control_publish(const char *prefix, const char *name, const char *value);

#endif /* SYSPROPS_SERVICES_CONTROL_H */
