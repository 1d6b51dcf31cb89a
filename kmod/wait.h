/* SPDX-License-Identifier: GPL-2.0 */
/* Sleeping until a serial changes. */
#ifndef _SYSPROPS_WAIT_H
#define _SYSPROPS_WAIT_H

#include <linux/ktime.h>
#include <linux/wait.h>

#include "text.h"

#define SYSPROPS_WAIT_BITS 6

struct sysprops_store;
struct sysprops_stream;

/* The store's lock is held to join a queue and to wake one. */
struct sysprops_waiters {
	unsigned int count;
	wait_queue_head_t for_any;
	wait_queue_head_t by_name[1 << SYSPROPS_WAIT_BITS];
};

void sysprops_waiters_init(struct sysprops_waiters *waiters);
void __sysprops_waiters_wake(struct sysprops_waiters *waiters, struct sysprops_text name);
void sysprops_waiters_wake_all(struct sysprops_waiters *waiters);

static inline void sysprops_waiters_wake(struct sysprops_waiters *waiters,
					 struct sysprops_text name)
{
	if (waiters->count)
		__sysprops_waiters_wake(waiters, name);
}

/*
 * An empty @name means the area's serial, and a NULL @deadline for ever. Events
 * in @watch, which may be NULL, end the wait when the name changes.
 */
int sysprops_wait(struct sysprops_store *store, struct sysprops_text name, u64 *serial,
		  ktime_t *deadline, const struct sysprops_stream *watch);

#endif /* _SYSPROPS_WAIT_H */
