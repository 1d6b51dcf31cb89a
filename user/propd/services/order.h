/* SPDX-License-Identifier: MIT */
/* An order to a service, or to what stands in for one. */
#ifndef SYSPROPS_SERVICES_ORDER_H
#define SYSPROPS_SERVICES_ORDER_H

#include <stdbool.h>

#include "propd/actions/waiter.h"

enum verb {
	VERB_START,
	VERB_STOP,
	VERB_RESTART,
	VERB_TRY_RESTART,
	VERB_RESTART_IF_ENABLED,
	VERB_ENABLE,
	VERB_START_IF_ENABLED,
	VERB_AWAIT_START, /* one that has been ordered already */
	VERB_AWAIT_EXIT,
	VERB_COUNT,
};

struct order {
	enum verb verb;
	/* Do not restart it after this run. */
	bool once;
	/* A stop that leaves the service to the next class_start. */
	bool reset;
	/* Keep to restart_period, or two services could restart each other at full speed. */
	bool paced;
	unsigned int depth; /* as in actions/cause.h */
	const char *arguments; /* NULL, or more words for this run */
	struct waiter *waiter; /* or NULL; not for TRY_RESTART, ENABLE and START_IF_ENABLED */
};

#endif /* SYSPROPS_SERVICES_ORDER_H */
