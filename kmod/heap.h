/* SPDX-License-Identifier: GPL-2.0 */
/* Space for records. A heap is all the pages that have one audience. */
#ifndef _SYSPROPS_HEAP_H
#define _SYSPROPS_HEAP_H

#include "area.h"
#include "stock.h"

#define SYSPROPS_HEAP_BUCKETS 256

struct sysprops_heap;

/* The heaps of one store. The store's lock covers it all. */
struct sysprops_pool {
	struct sysprops_area *area;
	size_t memory; /* of the slabs that hold records */
	struct list_head spares; /* empty slabs, newest first */
	unsigned int spare_count;
	struct sysprops_heap *heaps[SYSPROPS_HEAP_BUCKETS];
};

struct sysprops_block {
	void *memory;
	u32 offset;
	bool from_stock; /* its slab was taken from the stock for it */
};

void sysprops_pool_init(struct sysprops_pool *pool, struct sysprops_area *area);
/* Retires the spares, after which no heap is left of an audience that has no records. */
void sysprops_pool_trim(struct sysprops_pool *pool);

/* Blocks are zero when taken and must be when given back. The pool grows by at most @budget. */
int sysprops_heap_alloc(struct sysprops_pool *pool, const struct sysprops_audience *audience,
			u32 size, size_t budget, struct sysprops_stock *stock,
			struct sysprops_block *block);
void sysprops_heap_free(struct sysprops_pool *pool, u32 offset, u32 size);
/* Undoes allocations in the same hold of the lock, the last one first. */
void sysprops_heap_cancel(struct sysprops_pool *pool, const struct sysprops_block *block, u32 size,
			  struct sysprops_stock *stock);

/* These two are called without the lock. The first makes the slab that was missing. */
int sysprops_stock_refill(struct sysprops_stock *stock);
void sysprops_stock_destroy(struct sysprops_stock *stock);

#endif /* _SYSPROPS_HEAP_H */
