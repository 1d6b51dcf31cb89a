/* SPDX-License-Identifier: GPL-2.0 */
/* The hash index from names to records. The store's lock covers all of it. */
#ifndef _SYSPROPS_INDEX_H
#define _SYSPROPS_INDEX_H

#include "area.h"
#include "prop.h"

#define SYSPROPS_NO_SLOT U32_MAX

/* At the index's load, a random key as good as never overruns the probe limit. */
#define SYSPROPS_KEY_TRIES 4

struct sysprops_index {
	struct sysprops_area *area;
	struct sysprops_extent *extent;
	u64 *slots;
	struct sysprops_prop **props; /* beside the slots, for the module alone */
	u64 key;
	u32 size;
	u32 live;
	u32 deleted;
	struct sysprops_index *next; /* the one that is being built, or NULL */
};

int sysprops_index_init(struct sysprops_index *index, struct sysprops_area *area);
void sysprops_index_destroy(struct sysprops_index *index);

struct sysprops_prop *sysprops_index_find(const struct sysprops_index *index,
					  struct sysprops_text name);

bool sysprops_index_is_crowded(const struct sysprops_index *index, u32 more);
bool sysprops_index_is_sparse(const struct sysprops_index *index);
/* The number of slots that suits it with @more names. */
u32 sysprops_index_size_for(const struct sysprops_index *index, u32 more);
/* For the store's worker, with the table's names frozen. Takes the lock. */
int sysprops_index_rebuild(struct sysprops_index *index, u32 size);

/*
 * Returns a slot for @prop to have under @name, or SYSPROPS_NO_SLOT. In the same
 * hold of the lock, slots are either all cancelled or inserted in this order.
 */
u32 sysprops_index_reserve(struct sysprops_index *index, struct sysprops_text name,
			   struct sysprops_prop *prop);
void sysprops_index_cancel(struct sysprops_index *index, u32 slot);
void sysprops_index_insert(struct sysprops_index *index, u32 slot);
void sysprops_index_repoint(struct sysprops_index *index, struct sysprops_prop *prop);
void sysprops_index_remove(struct sysprops_index *index, struct sysprops_prop *prop);

/* Returns the first property at or after slot *@at, or NULL. */
static inline struct sysprops_prop *sysprops_index_next(const struct sysprops_index *index, u32 *at)
{
	for (; *at < index->size; ++*at)
		if (index->props[*at])
			return index->props[(*at)++];
	return NULL;
}

/* Needs no lock while no name can be added or deleted. */
#define sysprops_for_each_prop(prop, index) \
	for (u32 at__ = 0; ((prop) = sysprops_index_next(index, &at__));)

#endif /* _SYSPROPS_INDEX_H */
