// SPDX-License-Identifier: GPL-2.0
/* A waiter sleeps by name and not by record, so the property need not exist. */

#include <linux/hash.h>
#include <linux/hrtimer.h>
#include <linux/sched/signal.h>
#include <linux/stringhash.h>

#include "access.h"
#include "store.h"

static wait_queue_head_t *queue_for(struct sysprops_waiters *waiters, struct sysprops_text name)
{
	if (!name.len)
		return &waiters->for_any;
	return &waiters->by_name[hash_32(full_name_hash(waiters, name.data, name.len),
					 SYSPROPS_WAIT_BITS)];
}

void __sysprops_waiters_wake(struct sysprops_waiters *waiters, struct sysprops_text name)
{
	wake_up_interruptible_all(&waiters->for_any);
	wake_up_interruptible_all(queue_for(waiters, name));
}

/* So that each finds out whether it may still read. */
void sysprops_waiters_wake_all(struct sysprops_waiters *waiters)
{
	for (size_t i = 0; i < ARRAY_SIZE(waiters->by_name); i++)
		wake_up_interruptible_all(&waiters->by_name[i]);
}

static int read_serial(struct sysprops_store *store, struct sysprops_text name, u64 *serial)
{
	const struct sysprops_prop *prop;

	if (!name.len) {
		*serial = sysprops_table_serial(&store->table);
		return 0;
	}

	prop = sysprops_index_find(&store->table.index, name);
	*serial = prop ? sysprops_prop_serial(prop) : 0;
	return sysprops_may_read(sysprops_rules_heap(store->rules, name, SYSPROPS_TEXT("")),
				 name.data, SYSPROPS_TRYING);
}

/* Drops the store's lock meanwhile. Returns whether the deadline passed. */
static bool sleep_on(struct sysprops_store *store, wait_queue_head_t *queue, ktime_t *deadline)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	bool expired = false;

	store->waiters.count++;
	add_wait_queue(queue, &wait);
	sysprops_store_unlock(store);

	set_current_state(TASK_INTERRUPTIBLE);
	if (!(READ_ONCE(wait.flags) & WQ_FLAG_WOKEN))
		expired = !schedule_hrtimeout_range(deadline, current->timer_slack_ns,
						    HRTIMER_MODE_ABS);
	__set_current_state(TASK_RUNNING);

	remove_wait_queue(queue, &wait);
	mutex_lock(&store->lock);
	store->waiters.count--;
	return expired;
}

int sysprops_wait(struct sysprops_store *store, struct sysprops_text name, u64 *serial,
		  ktime_t *deadline, const struct sysprops_stream *watch)
{
	u64 seen = *serial;
	bool expired = false;
	int err = sysprops_store_lock(store);

	if (err)
		return err;

	for (;;) {
		err = read_serial(store, name, serial);
		if (err || *serial != seen || (watch && watch->ready))
			break;
		if (expired || signal_pending(current)) {
			err = expired ? -SYSPROPS_E_TIMEOUT : -EINTR;
			break;
		}
		expired = sleep_on(store, queue_for(&store->waiters, name), deadline);
	}
	sysprops_store_unlock(store);
	return err;
}

void sysprops_waiters_init(struct sysprops_waiters *waiters)
{
	init_waitqueue_head(&waiters->for_any);
	for (size_t i = 0; i < ARRAY_SIZE(waiters->by_name); i++)
		init_waitqueue_head(&waiters->by_name[i]);
}
