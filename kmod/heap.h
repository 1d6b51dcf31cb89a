/* SPDX-License-Identifier: GPL-2.0 */
/* Space for records, in pages that all have the same readers. */
#ifndef _SYSPROPS_HEAP_H
#define _SYSPROPS_HEAP_H

#include <linux/list.h>

#include "area.h"

struct sysprops_label;

struct sysprops_heap {
	/* A reader needs the right to each of these that is not NULL. */
	struct sysprops_label *labels[2];
	struct list_head slabs; /* those with room */
};

/* What the heaps of one store have in common. The store's lock covers it all. */
struct sysprops_pool {
	struct sysprops_area *area;
	struct list_head spares; /* empty slabs, newest first */
	unsigned int spare_count;
};

struct sysprops_block {
	void *memory;
	u32 offset;
};

void sysprops_heap_init(struct sysprops_heap *heap, struct sysprops_label *first,
			struct sysprops_label *second);
void sysprops_pool_init(struct sysprops_pool *pool, struct sysprops_area *area);
void sysprops_pool_trim(struct sysprops_pool *pool);

/* Blocks are zero when taken and must be when given back. The area stays within @ceiling. */
int sysprops_heap_alloc(struct sysprops_pool *pool, struct sysprops_heap *heap, u32 size,
			size_t ceiling, struct sysprops_block *block);
void sysprops_heap_free(struct sysprops_pool *pool, u32 offset, u32 size);
struct sysprops_heap *sysprops_heap_of(struct sysprops_pool *pool, u32 offset);

#endif /* _SYSPROPS_HEAP_H */
