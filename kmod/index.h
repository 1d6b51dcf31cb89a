/* SPDX-License-Identifier: GPL-2.0 */
/* The hash index from names to records. The store's lock covers all of it. */
#ifndef _SYSPROPS_INDEX_H
#define _SYSPROPS_INDEX_H

#include "area.h"
#include "prop.h"

struct sysprops_index {
	struct sysprops_area *area;
	struct sysprops_extent extents[2]; /* one for each side of the header */
	u64 *slots;
	struct sysprops_prop **props; /* beside the slots, for the module alone */
	u64 key;
	u32 size;
	u32 live;
	u32 deleted;
};

int sysprops_index_init(struct sysprops_index *index, struct sysprops_area *area);
void sysprops_index_destroy(struct sysprops_index *index);

struct sysprops_prop *sysprops_index_find(const struct sysprops_index *index,
					  struct sysprops_text name);

/* Makes sure that the insertion of @name, if it comes next, cannot fail. */
int sysprops_index_reserve(struct sysprops_index *index, struct sysprops_text name, size_t ceiling);
void sysprops_index_insert(struct sysprops_index *index, struct sysprops_prop *prop);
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

#define sysprops_for_each_prop(prop, index) \
	for (u32 at__ = 0; ((prop) = sysprops_index_next(index, &at__));)

#endif /* _SYSPROPS_INDEX_H */
