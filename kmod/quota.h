/* SPDX-License-Identifier: GPL-2.0 */
/* What each user other than root holds in a store. The store's lock covers it. */
#ifndef _SYSPROPS_QUOTA_H
#define _SYSPROPS_QUOTA_H

#include <linux/cred.h>
#include <linux/rbtree.h>

enum sysprops_resource {
	SYSPROPS_NAMES,
	SYSPROPS_VALUE_BYTES,
	SYSPROPS_UNSAVED_DELETES,
	SYSPROPS_WATCHES,
	SYSPROPS_QUEUE_BYTES,
	SYSPROPS_REQUESTS,
	SYSPROPS_RESOURCE_COUNT,
};

struct sysprops_quota {
	struct rb_root accounts;
};

static inline bool sysprops_is_root(kuid_t uid)
{
	return uid_eq(uid, GLOBAL_ROOT_UID);
}

/* Returns the user whom the current task's use is charged to. */
kuid_t sysprops_payer(void);

int sysprops_charge(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		    size_t amount);
void sysprops_refund(struct sysprops_quota *quota, kuid_t payer, enum sysprops_resource resource,
		     size_t amount);
void sysprops_quota_destroy(struct sysprops_quota *quota);

#endif /* _SYSPROPS_QUOTA_H */
