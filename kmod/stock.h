/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Nothing is allocated under the store's lock. Code that runs there takes new
 * pages from a stock that its caller has brought. If something is missing, it
 * notes that here, changes nothing and returns -EAGAIN. The caller then drops
 * the lock, gets what is missing and tries again.
 */
#ifndef _SYSPROPS_STOCK_H
#define _SYSPROPS_STOCK_H

#include <linux/list.h>
#include <linux/types.h>

/* What only the store's worker may do, because it takes long or unmaps pages. */
struct sysprops_upkeep {
	bool wanted;
	bool sweep; /* make the places of retired pages usable again */
	bool rekey; /* a name found no slot under @key */
	u32 names; /* make space for this many more */
	u64 key;
};

struct sysprops_stock {
	struct list_head slabs; /* zeroed, and in no area yet */
	u32 missing_slab; /* its size, or 0 */
	u32 slabs_made;
	u32 rekeys;
	struct sysprops_upkeep upkeep;
};

#endif /* _SYSPROPS_STOCK_H */
