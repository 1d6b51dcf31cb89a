/* SPDX-License-Identifier: MIT */
/* Someone who waits for a service: a caller of ctl.*, or exec_start. */
#ifndef SYSPROPS_ACTIONS_WAITER_H
#define SYSPROPS_ACTIONS_WAITER_H

#include <stddef.h>

struct waiter {
	/* Called once, perhaps at once. @fault is NULL on success. */
	void (*done)(struct waiter *waiter, const char *fault);
	struct waiter *next;
};

/* In both of these, @waiter may be NULL. */
static inline void waiter_end(struct waiter *waiter, const char *fault)
{
	if (waiter)
		waiter->done(waiter, fault);
}

static inline void waiters_add(struct waiter **list, struct waiter *waiter)
{
	if (!waiter)
		return;
	waiter->next = *list;
	*list = waiter;
}

static inline void waiters_end(struct waiter **list, const char *fault)
{
	struct waiter *next = *list;

	*list = NULL;
	for (struct waiter *waiter = next; waiter; waiter = next) {
		next = waiter->next;
		waiter->done(waiter, fault);
	}
}

#endif /* SYSPROPS_ACTIONS_WAITER_H */
