// SPDX-License-Identifier: GPL-2.0
/* A waiter sleeps by name and not by record, so the property need not exist. */

#include <linux/hrtimer.h>
#include <linux/random.h>
#include <linux/sched/signal.h>

#include "access.h"
#include "store.h"

struct waiter {
	struct wait_queue_entry entry;
	u64 hash; /* of the name */
};

static u64 hash_of(const struct sysprops_waiters *waiters, struct sysprops_text name)
{
	return sysprops_hash(waiters->key, name.data, name.len);
}

static wait_queue_head_t *queue_for(struct sysprops_waiters *waiters, u64 hash)
{
	return &waiters->by_name[hash % SYSPROPS_WAIT_QUEUES];
}

/* Other names share the queue. @hash is that of the name that changed, or NULL for all. */
static int wake_if_meant(struct wait_queue_entry *entry, unsigned int mode, int flags, void *hash)
{
	if (hash && *(u64 *)hash != container_of(entry, struct waiter, entry)->hash)
		return 0;
	return woken_wake_function(entry, mode, flags, NULL);
}

static void wake(wait_queue_head_t *queue, u64 *hash)
{
	/* The store's lock orders this look against the waiter; see struct sysprops_waiters. */
	if (waitqueue_active(queue))
		__wake_up(queue, TASK_NORMAL, 0, hash);
}

void __sysprops_waiters_wake(struct sysprops_waiters *waiters, struct sysprops_text name)
{
	u64 hash = hash_of(waiters, name);

	wake(&waiters->for_any, NULL);
	wake(queue_for(waiters, hash), &hash);
}

/* So that each finds out whether it may still read. */
void sysprops_waiters_wake_all(struct sysprops_waiters *waiters)
{
	for (size_t i = 0; i < ARRAY_SIZE(waiters->by_name); i++)
		wake(&waiters->by_name[i], NULL);
}

static int read_serial(struct sysprops_store *store, struct sysprops_text name, u64 *serial)
{
	struct sysprops_audience audience;
	const struct sysprops_prop *prop;
	struct sysprops_rules *rules;
	int err = 0;

	sysprops_store_lock(store);
	rules = sysprops_rules_get(store->rules);
	if (name.len) {
		prop = sysprops_index_find(&store->table.index, name);
		*serial = prop ? sysprops_prop_serial(prop) : 0;
	} else {
		*serial = store->table.serial;
	}
	spin_unlock(&store->lock);

	if (name.len) {
		sysprops_rules_audience(rules, NULL, name, SYSPROPS_TEXT(""), &audience);
		err = sysprops_may_read(&audience, name.data, SYSPROPS_AUDIT);
	}
	sysprops_rules_put(rules);
	return err;
}

/* Sleeps unless @waiter has been woken since it joined its queue. Returns whether the deadline passed. */
static bool sleep_until_woken(struct waiter *waiter, ktime_t *deadline)
{
	bool expired = false;

	set_current_state(TASK_INTERRUPTIBLE);
	if (!(READ_ONCE(waiter->entry.flags) & WQ_FLAG_WOKEN))
		expired = !schedule_hrtimeout_range(deadline, current->timer_slack_ns,
						    HRTIMER_MODE_ABS);
	__set_current_state(TASK_RUNNING);
	return expired;
}

int sysprops_wait(struct sysprops_store *store, struct sysprops_text name, u64 *serial,
		  ktime_t *deadline, const struct sysprops_stream *watch)
{
	struct sysprops_waiters *waiters = &store->waiters;
	struct waiter waiter = { .hash = hash_of(waiters, name) };
	wait_queue_head_t *queue = name.len ? queue_for(waiters, waiter.hash) : &waiters->for_any;
	bool done, expired = false;
	u64 seen = *serial;
	int err;

	atomic_inc(&waiters->count);
	do {
		init_wait(&waiter.entry);
		waiter.entry.func = wake_if_meant;
		add_wait_queue(queue, &waiter.entry);
		err = read_serial(store, name, serial);
		done = err || *serial != seen || (watch && READ_ONCE(watch->ready));
		if (!done && (expired || signal_pending(current)))
			err = expired ? -SYSPROPS_E_TIMEOUT : -EINTR;
		else if (!done)
			expired = sleep_until_woken(&waiter, deadline);
		remove_wait_queue(queue, &waiter.entry);
	} while (!done && !err);
	atomic_dec(&waiters->count);
	return err;
}

void sysprops_waiters_init(struct sysprops_waiters *waiters)
{
	waiters->key = get_random_u64();
	init_waitqueue_head(&waiters->for_any);
	for (size_t i = 0; i < ARRAY_SIZE(waiters->by_name); i++)
		init_waitqueue_head(&waiters->by_name[i]);
}
