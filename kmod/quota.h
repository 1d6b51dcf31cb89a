/* SPDX-License-Identifier: GPL-2.0 */
/* What each user other than root holds in a store. The store's lock covers it. */
#ifndef _SYSPROPS_QUOTA_H
#define _SYSPROPS_QUOTA_H

#include <linux/cred.h>
#include <linux/rbtree.h>
#include <linux/spinlock.h>

enum sysprops_resource {
	SYSPROPS_NAMES,
	SYSPROPS_VALUE_BYTES,
	SYSPROPS_UNSAVED_DELETES,
	SYSPROPS_WATCHES,
	SYSPROPS_QUEUE_BYTES,
	SYSPROPS_REQUESTS,
	SYSPROPS_RESOURCE_COUNT,
};

struct sysprops_account;

struct sysprops_quota {
	spinlock_t *lock; /* the store's */
	struct rb_root accounts;
	struct sysprops_account *spare; /* for the next user; exchanged atomically */
};

static inline bool sysprops_is_root(kuid_t uid)
{
	return uid_eq(uid, GLOBAL_ROOT_UID);
}

/* Returns the user whom the current task's use is charged to. */
kuid_t sysprops_payer(void);

/* Call these through the three below. */
int __sysprops_charge(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		      size_t amount, size_t credit);
void __sysprops_refund(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		       size_t amount);

/*
 * @credit is what @payer will be refunded before the lock is dropped. After
 * -EAGAIN, drop the lock, call sysprops_quota_refill() and try again.
 */
static inline int sysprops_charge_with_credit(struct sysprops_quota *quota, kuid_t payer,
					      enum sysprops_resource resource, size_t amount,
					      size_t credit)
{
	if (!amount || sysprops_is_root(payer))
		return 0;
	return __sysprops_charge(quota, payer, resource, amount, credit);
}

static inline int sysprops_charge(struct sysprops_quota *quota, kuid_t payer,
				  enum sysprops_resource resource, size_t amount)
{
	return sysprops_charge_with_credit(quota, payer, resource, amount, 0);
}

static inline void sysprops_refund(struct sysprops_quota *quota, kuid_t payer,
				   enum sysprops_resource resource, size_t amount)
{
	if (amount && !sysprops_is_root(payer))
		__sysprops_refund(quota, payer, resource, amount);
}

int sysprops_quota_refill(struct sysprops_quota *quota);

/* For a loop around a charge whose result is *@err. Called without the lock. */
static inline bool sysprops_quota_try_again(struct sysprops_quota *quota, int *err)
{
	if (*err != -EAGAIN)
		return false;
	*err = sysprops_quota_refill(quota);
	return !*err;
}

void sysprops_quota_destroy(struct sysprops_quota *quota);

#endif /* _SYSPROPS_QUOTA_H */
