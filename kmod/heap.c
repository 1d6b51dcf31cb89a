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

/* How many slabs to try before taking a new page, while there are pages to take. */
#define SEARCH_LIMIT 8

/* A value that moves back and forth should not cost every reader a fault each time. */
#define SPARES_MAX 4

struct record_slab {
	struct sysprops_extent extent;
	struct list_head link; /* in the heap, among the spares, or by itself */
	unsigned int used;
	DECLARE_BITMAP(granules, PAGE_GRANULES);
};

static struct record_slab *slab_at(struct sysprops_pool *pool, u32 offset)
{
	return container_of(sysprops_area_find(pool->area, offset), struct record_slab, extent);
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
		list_del_init(&slab->link);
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

	list_for_each_entry_safe(slab, next, &heap->slabs, link) {
		found = take(slab, count, block);
		if (found || !tries--)
			break;
		list_move_tail(&slab->link, &tried);
	}
	list_splice_tail(&tried, &heap->slabs);
	return found;
}

static struct record_slab *find_spare(struct sysprops_pool *pool, struct sysprops_heap *heap,
				      u32 size)
{
	struct record_slab *slab;

	list_for_each_entry(slab, &pool->spares, link) {
		if (slab->extent.heap == heap && slab->extent.size == size) {
			list_del(&slab->link);
			pool->spare_count--;
			return slab;
		}
	}
	return NULL;
}

static void keep_spares(struct sysprops_pool *pool, unsigned int count)
{
	for (; pool->spare_count > count; pool->spare_count--) {
		struct record_slab *oldest;

		oldest = list_last_entry(&pool->spares, struct record_slab, link);
		list_del(&oldest->link);
		sysprops_area_remove(pool->area, &oldest->extent);
		kfree(oldest);
	}
}

static struct record_slab *new_slab(struct sysprops_pool *pool, struct sysprops_heap *heap,
				    u32 size, size_t ceiling)
{
	struct record_slab *slab;
	int err;

	if (pool->area->memory + size > ceiling)
		sysprops_pool_trim(pool);
	if (pool->area->memory + size > ceiling)
		return ERR_PTR(-SYSPROPS_E_FULL);

	slab = kzalloc(sizeof(*slab), GFP_KERNEL);
	if (!slab)
		return ERR_PTR(-ENOMEM);
	slab->extent.heap = heap;
	slab->extent.size = size;
	err = sysprops_area_add(pool->area, &slab->extent);
	if (err) {
		kfree(slab);
		return ERR_PTR(err);
	}
	return slab;
}

int sysprops_heap_alloc(struct sysprops_pool *pool, struct sysprops_heap *heap, u32 size,
			size_t ceiling, struct sysprops_block *block)
{
	bool at_ceiling = pool->area->memory + PAGE_SIZE > ceiling;
	unsigned int count = granules_for(size);
	struct record_slab *slab;

	if (count < PAGE_GRANULES &&
	    search(heap, count, at_ceiling ? UINT_MAX : SEARCH_LIMIT, block))
		return 0;

	/* The spares may lie in what is kept for others. */
	slab = pool->area->memory <= ceiling ? find_spare(pool, heap, PAGE_ALIGN(size)) : NULL;
	if (!slab)
		slab = new_slab(pool, heap, PAGE_ALIGN(size), ceiling);
	if (IS_ERR(slab))
		return PTR_ERR(slab);

	list_add(&slab->link, &heap->slabs);
	take(slab, count, block);
	return 0;
}

void sysprops_heap_free(struct sysprops_pool *pool, u32 offset, u32 size)
{
	struct record_slab *slab = slab_at(pool, offset);
	unsigned int count = granules_for(size);

	bitmap_clear(slab->granules, (offset - slab->extent.offset) / GRANULE, count);
	slab->used -= count;
	if (slab->used) {
		list_move(&slab->link, &slab->extent.heap->slabs);
		return;
	}

	list_move(&slab->link, &pool->spares);
	pool->spare_count++;
	keep_spares(pool, SPARES_MAX);
}

struct sysprops_heap *sysprops_heap_of(struct sysprops_pool *pool, u32 offset)
{
	return slab_at(pool, offset)->extent.heap;
}

void sysprops_heap_init(struct sysprops_heap *heap, struct sysprops_label *first,
			struct sysprops_label *second)
{
	heap->labels[0] = first;
	heap->labels[1] = second;
	INIT_LIST_HEAD(&heap->slabs);
}

void sysprops_pool_init(struct sysprops_pool *pool, struct sysprops_area *area)
{
	pool->area = area;
	INIT_LIST_HEAD(&pool->spares);
	pool->spare_count = 0;
}

/* Gives back the spares. A heap may be freed only after this. */
void sysprops_pool_trim(struct sysprops_pool *pool)
{
	keep_spares(pool, 0);
}
