/* SPDX-License-Identifier: GPL-2.0 */
/* Every limit that the ABI does not fix. */
#ifndef _SYSPROPS_LIMITS_H
#define _SYSPROPS_LIMITS_H

#include <linux/sizes.h>
#include <linux/types.h>

/* The largest index is then three eighths full. */
#define SYSPROPS_PROPERTIES_MAX 98304
#define SYSPROPS_INDEX_SLOTS_MAX (1 << 18)

#define SYSPROPS_MEMORY_MIN_KIB (64 * (PAGE_SIZE / SZ_1K))
#define SYSPROPS_MEMORY_MAX_KIB (176 * SZ_1K)

/* Up to this length a value is updated in place, and counts against no byte quota. */
#define SYSPROPS_SHORT_VALUE_MAX 95

#define SYSPROPS_STORES_MAX 64
#define SYSPROPS_CONTROL_CONTEXTS_MAX 4
#define SYSPROPS_REQUESTS_MAX 100
#define SYSPROPS_USER_REQUESTS_MAX 16

/* Audit records that one user other than root can cause: of each kind, and beyond those. */
#define SYSPROPS_AUDIT_KIND_BURST 5
#define SYSPROPS_AUDIT_USER_BURST 90
#define SYSPROPS_AUDIT_INTERVAL (5 * HZ)

/* Pages that have left the area are freed after this time, or once they are this share of it. */
#define SYSPROPS_SWEEP_DELAY HZ
#define SYSPROPS_RETIRED_SHARE 16

/* The most that one read() returns. */
#define SYSPROPS_READ_MAX SZ_16K

/* The module parameters, which apply to each store by itself. */
struct sysprops_limits {
	unsigned int max_memory_kib;
	unsigned int max_properties;
	unsigned int user_properties;
	unsigned int user_value_kib;
	unsigned int user_watches;
	unsigned int user_queue_kib;
};

extern struct sysprops_limits sysprops_limits;
extern bool sysprops_allow_force;

/* What all users but root may take together of a limit. */
static inline size_t sysprops_users_share(size_t limit)
{
	return limit - limit / 4;
}

#endif /* _SYSPROPS_LIMITS_H */
