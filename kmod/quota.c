// SPDX-License-Identifier: GPL-2.0
/* An account exists only while its user holds something. */

#include <linux/slab.h>
#include <linux/sysprops.h>
#include <linux/user_namespace.h>

#include "compat.h"
#include "limits.h"
#include "quota.h"

struct sysprops_account {
	struct rb_node node;
	kuid_t uid;
	size_t used[SYSPROPS_RESOURCE_COUNT];
};

#define to_account(rb) rb_entry(rb, struct sysprops_account, node)

static u64 limit_of(enum sysprops_resource resource)
{
	const u64 limits[SYSPROPS_RESOURCE_COUNT] = {
		[SYSPROPS_NAMES] = sysprops_limits.user_properties,
		[SYSPROPS_VALUE_BYTES] = (u64)sysprops_limits.user_value_kib * SZ_1K,
		[SYSPROPS_UNSAVED_DELETES] = sysprops_limits.user_properties,
		[SYSPROPS_WATCHES] = sysprops_limits.user_watches,
		[SYSPROPS_QUEUE_BYTES] = (u64)sysprops_limits.user_queue_kib * SZ_1K,
		[SYSPROPS_REQUESTS] = SYSPROPS_USER_REQUESTS_MAX,
	};

	return limits[resource];
}

/* The many uids of a user's own namespaces do not multiply that user's quota. */
kuid_t sysprops_payer(void)
{
	const struct cred *cred = current_cred();
	kuid_t payer = cred->euid;

	for (struct user_namespace *ns = cred->user_ns; ns->parent; ns = ns->parent)
		if (!sysprops_is_root(ns->owner))
			payer = ns->owner;
	return payer;
}

static int compare_uid(const void *key, const struct rb_node *node)
{
	kuid_t uid = *(const kuid_t *)key;

	return uid_gt(uid, to_account(node)->uid) - uid_lt(uid, to_account(node)->uid);
}

static bool sorts_before(struct rb_node *a, const struct rb_node *b)
{
	return compare_uid(&to_account(a)->uid, b) < 0;
}

static struct sysprops_account *find_account(struct sysprops_quota *quota, kuid_t uid)
{
	lockdep_assert_held(quota->lock);

	return rb_entry_safe(rb_find(&uid, &quota->accounts, compare_uid), struct sysprops_account,
			     node);
}

int __sysprops_charge(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		      size_t amount, size_t credit)
{
	struct sysprops_account *account = find_account(quota, payer);

	if ((u64)amount + (account ? account->used[resource] : 0) > limit_of(resource) + credit)
		return -SYSPROPS_E_QUOTA;

	if (!account) {
		account = xchg(&quota->spare, NULL);
		if (!account)
			return -EAGAIN;
		account->uid = payer;
		rb_add(&account->node, &quota->accounts, sorts_before);
	}
	account->used[resource] += amount;
	return 0;
}

static void offer_as_spare(struct sysprops_quota *quota, struct sysprops_account *account)
{
	if (cmpxchg(&quota->spare, NULL, account))
		kfree(account);
}

void __sysprops_refund(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		       size_t amount)
{
	struct sysprops_account *account = find_account(quota, payer);

	if (WARN_ON_ONCE(!account || account->used[resource] < amount))
		return;

	account->used[resource] -= amount;
	if (!memchr_inv(account->used, 0, sizeof(account->used))) {
		rb_erase(&account->node, &quota->accounts);
		offer_as_spare(quota, account);
	}
}

int sysprops_quota_refill(struct sysprops_quota *quota)
{
	struct sysprops_account *account;

	if (READ_ONCE(quota->spare))
		return 0;
	account = kzalloc(sizeof(*account), GFP_KERNEL);
	if (!account)
		return -ENOMEM;
	offer_as_spare(quota, account);
	return 0;
}

void sysprops_quota_destroy(struct sysprops_quota *quota)
{
	struct sysprops_account *account, *next;

	rbtree_postorder_for_each_entry_safe(account, next, &quota->accounts, node)
		kfree(account);
	kfree(quota->spare);
}
