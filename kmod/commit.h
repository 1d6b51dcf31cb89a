/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out a transaction that has been allowed. */
#ifndef _SYSPROPS_COMMIT_H
#define _SYSPROPS_COMMIT_H

#include <linux/cred.h>
#include <linux/pid.h>
#include <linux/timekeeping.h>

#include "change.h"

#define sysprops_for_each_change(change, transaction) \
	for ((change) = (transaction)->changes;       \
	     (change) < (transaction)->changes + (transaction)->count; (change)++)

/* Notes which change @err is about, and returns it. */
static inline int sysprops_blame(struct sysprops_transaction *transaction,
				 const struct sysprops_change *change, int err)
{
	transaction->failed = change - transaction->changes;
	return err;
}

static inline void sysprops_prop_note_setter(struct sysprops_prop *prop,
					     enum sysprops_origin origin, struct pid *pid)
{
	prop->origin = origin;
	prop->time = ktime_get_real_seconds();
	prop->pid = pid_nr(pid);
	prop->uid = current_euid();
}

/* Allocates what the commit is sure to need. */
int sysprops_commit_prepare(struct sysprops_transaction *transaction);

/* The only one of these that is called with the lock. On failure nothing has changed. */
int sysprops_commit(struct sysprops_store *store, struct sysprops_transaction *transaction);

/* Gets what a commit that returned -EAGAIN lacked. */
int sysprops_commit_supply(struct sysprops_store *store, struct sysprops_transaction *transaction);

/* Wakes the waiters if the result @err is 0, and frees what was not used. */
void sysprops_commit_finish(struct sysprops_store *store, struct sysprops_transaction *transaction,
			    int err);
void sysprops_change_release(struct sysprops_change *change);

#endif /* _SYSPROPS_COMMIT_H */
