/* SPDX-License-Identifier: GPL-2.0 */
/* One store, with all of its state. */
#ifndef _SYSPROPS_STORE_H
#define _SYSPROPS_STORE_H

#include <linux/workqueue.h>

#include "compat.h"
#include "quota.h"
#include "rules.h"
#include "saver.h"
#include "server.h"
#include "table.h"
#include "wait.h"
#include "watch.h"

/*
 * A caller can be throttled wherever it may sleep or be preempted, so callers
 * hold no sleeping lock. They have one spinlock, under which nothing allocates,
 * asks SELinux or touches user memory. What takes long or unmaps pages is done by
 * the store's worker, which no cgroup throttles, one job at a time.
 *
 * Page-table locks and wakeups.lock nest inside the lock.
 */
struct sysprops_store {
	spinlock_t lock; /* covers all down to the next comment */
	struct sysprops_rules *rules;
	bool loading; /* the worker is moving all records to new rules, so changes wait */
	bool forced; /* an ro.* name has been overridden */
	u32 rules_loads;
	size_t note_bytes;
	struct sysprops_area area;
	struct sysprops_quota quota;
	struct sysprops_saver saver;
	struct sysprops_server server;
	struct sysprops_table table;
	struct sysprops_watches watches;

	/* These are constant, or synchronise themselves. */
	u64 id;
	atomic64_t refusals;
	struct sysprops_wakeups wakeups;
	struct sysprops_waiters waiters;
	struct workqueue_struct *worker;
	struct delayed_work sweep;
	wait_queue_head_t settled; /* woken when a load, a revocation or a hold on watches ends */
};

static inline void sysprops_store_lock(struct sysprops_store *store) __acquires(&store->lock)
{
	spin_lock(&store->lock);
}

/* Also starts what was put off until the lock is free. */
static inline void sysprops_store_unlock(struct sysprops_store *store) __releases(&store->lock)
{
	bool retired = !list_empty(&store->area.retired);

	spin_unlock(&store->lock);
	if (!list_empty(&store->wakeups.streams))
		sysprops_wakeups_run(&store->wakeups);
	if (unlikely(retired) && !delayed_work_pending(&store->sweep))
		queue_delayed_work(store->worker, &store->sweep, SYSPROPS_SWEEP_DELAY);
}

static inline size_t sysprops_memory_max(void)
{
	return (size_t)sysprops_limits.max_memory_kib * SZ_1K;
}

struct sysprops_store *sysprops_store_new(void);
void sysprops_store_free(struct sysprops_store *store);

/* The rest are called without the lock. */

/* Returns the rules in force, for sysprops_rules_put(). */
struct sysprops_rules *sysprops_store_rules(struct sysprops_store *store);
int sysprops_store_await_load(struct sysprops_store *store);

/* These wait for the worker. */
int sysprops_store_upkeep(struct sysprops_store *store, struct sysprops_upkeep *upkeep);
void sysprops_store_policy_changed(struct sysprops_store *store);
int sysprops_store_load_rules(struct sysprops_store *store, struct sysprops_rules_source *source);

#endif /* _SYSPROPS_STORE_H */
