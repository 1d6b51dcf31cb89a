/* SPDX-License-Identifier: GPL-2.0 */
/* Sleeping until a serial changes. */
#ifndef _SYSPROPS_WAIT_H
#define _SYSPROPS_WAIT_H

#include <linux/ktime.h>
#include <linux/wait.h>

#include "text.h"

#define SYSPROPS_WAIT_QUEUES 512

struct sysprops_store;
struct sysprops_stream;

/*
 * A waiter joins its queue and then reads the serial under the store's lock. A
 * setter changes it under that lock and then looks for waiters. So one sees the other.
 */
struct sysprops_waiters {
	atomic_t count;
	u64 key; /* for hashing names */
	wait_queue_head_t for_any;
	wait_queue_head_t by_name[SYSPROPS_WAIT_QUEUES];
};

/* All of these are called without the store's lock. */
void sysprops_waiters_init(struct sysprops_waiters *waiters);
void __sysprops_waiters_wake(struct sysprops_waiters *waiters, struct sysprops_text name);
void sysprops_waiters_wake_all(struct sysprops_waiters *waiters);

static inline void sysprops_waiters_wake(struct sysprops_waiters *waiters,
					 struct sysprops_text name)
{
	if (atomic_read(&waiters->count))
		__sysprops_waiters_wake(waiters, name);
}

/*
 * An empty @name means the area's serial, and a NULL @deadline for ever. Events
 * in @watch, which may be NULL, end the wait when the name changes.
 */
int sysprops_wait(struct sysprops_store *store, struct sysprops_text name, u64 *serial,
		  ktime_t *deadline, const struct sysprops_stream *watch);

#endif /* _SYSPROPS_WAIT_H */
