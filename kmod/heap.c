// SPDX-License-Identifier: GPL-2.0
/*
 * A slab is one page shared out in granules, or the pages of one record that is
 * too long for that. There are no size classes, because each class would cost
 * each label another page.
 */

#include <linux/bitmap.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "heap.h"

#define GRANULE 16
#define PAGE_GRANULES (PAGE_SIZE / GRANULE)

/* How many slabs to try before taking a new page, and before giving up when none may be taken. */
#define SEARCH_LIMIT 8
#define SEARCH_LIMIT_WHEN_FULL 256

/* A value that comes and goes should not cost a new page and a fault each time. */
#define SPARES_MAX 8

struct sysprops_heap {
	struct sysprops_audience audience;
	struct sysprops_heap *next; /* in its bucket */
	struct list_head slabs; /* those with free granules */
	unsigned int slab_count; /* full ones and spares too */
};

struct record_slab {
	struct sysprops_extent extent; /* linked in a stock, in the heap or among the spares */
	/* In a stock, this is memory for a heap, in case the slab is the first of its audience. */
	struct sysprops_heap *heap;
	unsigned int used;
	DECLARE_BITMAP(granules, PAGE_GRANULES);
};

static struct record_slab *slab_at(struct sysprops_pool *pool, u32 offset)
{
	return container_of(sysprops_area_find(pool->area, offset), struct record_slab, extent);
}

/* Returns the link that points to the heap of @audience, or that would. */
static struct sysprops_heap **find_heap(struct sysprops_pool *pool,
					const struct sysprops_audience *audience)
{
	u64 hash = sysprops_hash((uintptr_t)pool, (const char *)audience, sizeof(*audience));
	struct sysprops_heap **link = &pool->heaps[hash % SYSPROPS_HEAP_BUCKETS];

	while (*link && !sysprops_audience_equal(&(*link)->audience, audience))
		link = &(*link)->next;
	return link;
}

static void join_heap(struct sysprops_pool *pool, struct record_slab *slab,
		      const struct sysprops_audience *audience)
{
	struct sysprops_heap **link = find_heap(pool, audience);

	if (*link) {
		kfree(slab->heap);
	} else {
		*link = slab->heap;
		**link = (struct sysprops_heap){ .audience = *audience };
		INIT_LIST_HEAD(&(*link)->slabs);
	}
	slab->heap = *link;
	slab->heap->slab_count++;
	slab->extent.audience = &slab->heap->audience;
}

/* If the slab was the heap's last, it keeps the heap's memory. */
static void leave_heap(struct sysprops_pool *pool, struct record_slab *slab)
{
	list_del(&slab->extent.link);
	if (--slab->heap->slab_count)
		slab->heap = NULL;
	else
		*find_heap(pool, &slab->heap->audience) = slab->heap->next;
}

/* A long record has all of its slab. */
static unsigned int granules_for(u32 size)
{
	return size > PAGE_SIZE ? PAGE_GRANULES : DIV_ROUND_UP(size, GRANULE);
}

static bool take(struct record_slab *slab, unsigned int count, struct sysprops_block *block)
{
	unsigned long first;

	if (slab->used + count > PAGE_GRANULES)
		return false;
	first = bitmap_find_next_zero_area(slab->granules, PAGE_GRANULES, 0, count, 0);
	if (first >= PAGE_GRANULES)
		return false;

	bitmap_set(slab->granules, first, count);
	slab->used += count;
	if (slab->used == PAGE_GRANULES)
		list_del_init(&slab->extent.link);
	block->memory = slab->extent.memory + first * GRANULE;
	block->offset = slab->extent.offset + first * GRANULE;
	return true;
}

/* A slab that does not serve goes to the back, so each has its turn. */
static bool search(struct sysprops_heap *heap, unsigned int count, unsigned int tries,
		   struct sysprops_block *block)
{
	struct record_slab *slab, *next;
	LIST_HEAD(tried);
	bool found = false;

	list_for_each_entry_safe(slab, next, &heap->slabs, extent.link) {
		found = take(slab, count, block);
		if (found || !tries--)
			break;
		list_move_tail(&slab->extent.link, &tried);
	}
	list_splice_tail(&tried, &heap->slabs);
	return found;
}

static struct record_slab *take_spare(struct sysprops_pool *pool, struct sysprops_heap *heap,
				      u32 size)
{
	struct record_slab *slab;

	list_for_each_entry(slab, &pool->spares, extent.link) {
		if (slab->heap == heap && slab->extent.size == size) {
			pool->spare_count--;
			return slab;
		}
	}
	return NULL;
}

static void keep_spares(struct sysprops_pool *pool, unsigned int count)
{
	lockdep_assert_held(pool->area->lock);

	for (; pool->spare_count > count; pool->spare_count--) {
		struct record_slab *oldest;

		oldest = list_last_entry(&pool->spares, struct record_slab, extent.link);
		leave_heap(pool, oldest);
		kfree(oldest->heap);
		sysprops_area_retire(pool->area, &oldest->extent);
	}
}

static struct record_slab *take_from_stock(struct sysprops_pool *pool,
					   const struct sysprops_audience *audience, u32 size,
					   struct sysprops_stock *stock)
{
	bool has_heap = *find_heap(pool, audience);
	struct record_slab *slab;

	list_for_each_entry(slab, &stock->slabs, extent.link) {
		int err;

		if (slab->extent.size != size || (!has_heap && !slab->heap))
			continue;
		err = sysprops_area_place(pool->area, &slab->extent);
		if (err == -EAGAIN)
			stock->upkeep = (struct sysprops_upkeep){ .wanted = true, .sweep = true };
		if (err)
			return ERR_PTR(err);
		join_heap(pool, slab, audience);
		return slab;
	}
	stock->missing_slab = size;
	return ERR_PTR(-EAGAIN);
}

int sysprops_heap_alloc(struct sysprops_pool *pool, const struct sysprops_audience *audience,
			u32 size, size_t budget, struct sysprops_stock *stock,
			struct sysprops_block *block)
{
	struct sysprops_heap *heap = *find_heap(pool, audience);
	unsigned int count = granules_for(size);
	bool may_grow = PAGE_ALIGN(size) <= budget;
	struct record_slab *slab;

	lockdep_assert_held(pool->area->lock);

	block->from_stock = false;
	if (heap && count < PAGE_GRANULES &&
	    search(heap, count, may_grow ? SEARCH_LIMIT : SEARCH_LIMIT_WHEN_FULL, block))
		return 0;
	if (!may_grow)
		return -SYSPROPS_E_FULL;

	slab = take_spare(pool, heap, PAGE_ALIGN(size));
	if (!slab) {
		slab = take_from_stock(pool, audience, PAGE_ALIGN(size), stock);
		block->from_stock = true;
	}
	if (IS_ERR(slab))
		return PTR_ERR(slab);

	pool->memory += slab->extent.size;
	list_move(&slab->extent.link, &slab->heap->slabs);
	take(slab, count, block);
	return 0;
}

/* Returns the slab if it is empty now. */
static struct record_slab *give_back(struct sysprops_pool *pool, u32 offset, u32 size)
{
	struct record_slab *slab = slab_at(pool, offset);
	unsigned int count = granules_for(size);

	bitmap_clear(slab->granules, (offset - slab->extent.offset) / GRANULE, count);
	slab->used -= count;
	list_move(&slab->extent.link, &slab->heap->slabs);
	if (slab->used)
		return NULL;
	pool->memory -= slab->extent.size;
	return slab;
}

void sysprops_heap_free(struct sysprops_pool *pool, u32 offset, u32 size)
{
	struct record_slab *slab = give_back(pool, offset, size);

	if (slab) {
		list_move(&slab->extent.link, &pool->spares);
		pool->spare_count++;
		keep_spares(pool, SPARES_MAX);
	}
}

void sysprops_heap_cancel(struct sysprops_pool *pool, const struct sysprops_block *block, u32 size,
			  struct sysprops_stock *stock)
{
	struct record_slab *slab;

	if (!block->from_stock) {
		sysprops_heap_free(pool, block->offset, size);
		return;
	}
	slab = give_back(pool, block->offset, size);
	leave_heap(pool, slab);
	sysprops_area_unplace(pool->area, &slab->extent);
	list_add(&slab->extent.link, &stock->slabs);
}

void sysprops_pool_init(struct sysprops_pool *pool, struct sysprops_area *area)
{
	pool->area = area;
	INIT_LIST_HEAD(&pool->spares);
}

void sysprops_pool_trim(struct sysprops_pool *pool)
{
	keep_spares(pool, 0);
}

/* Each call makes as many as all before it, so that a large transaction needs few attempts. */
int sysprops_stock_refill(struct sysprops_stock *stock)
{
	u32 size = stock->missing_slab;

	stock->missing_slab = 0;
	for (u32 count = size ? stock->slabs_made ?: 1 : 0; count; count--) {
		struct record_slab *slab = sysprops_extent_new(sizeof(*slab), size);

		if (!slab)
			return -ENOMEM;
		list_add(&slab->extent.link, &stock->slabs);
		stock->slabs_made++;
		slab->heap = kzalloc(sizeof(*slab->heap), GFP_KERNEL);
		if (!slab->heap)
			return -ENOMEM;
	}
	return 0;
}

void sysprops_stock_destroy(struct sysprops_stock *stock)
{
	struct record_slab *slab, *next;

	BUILD_BUG_ON(offsetof(struct record_slab, extent));

	list_for_each_entry_safe(slab, next, &stock->slabs, extent.link) {
		kfree(slab->heap);
		sysprops_extent_free(&slab->extent);
	}
}
