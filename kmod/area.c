// SPDX-License-Identifier: GPL-2.0
/*
 * Pages are mapped by frame number and hold no reference, so each must be out
 * of every process before it is freed. Unmapping visits every mapping, and can
 * wait for a task that is forking, so a change never does it: a new page goes
 * where nobody has anything mapped, and old ones are swept later, many at once.
 */

#include <linux/bitmap.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "area.h"
#include "compat.h"

#define AREA_PAGES (SYSPROPS_AREA_SIZE >> PAGE_SHIFT)
#define FIRST_RECORD_PAGE (SYSPROPS_RECORDS_OFFSET >> PAGE_SHIFT)
#define END_RECORD_PAGE (SYSPROPS_RECORDS_END >> PAGE_SHIFT)

/* The most pages that a sweep looks at in one hold of the lock. */
#define SWEEP_PAGES 2048

#define to_extent(rb) container_of(rb, struct sysprops_extent, node)

static unsigned int first_page(const struct sysprops_extent *extent)
{
	return extent->offset >> PAGE_SHIFT;
}

static unsigned int page_total(const struct sysprops_extent *extent)
{
	return extent->size >> PAGE_SHIFT;
}

void *sysprops_extent_new(size_t struct_size, u32 size)
{
	struct sysprops_extent *extent = kzalloc(struct_size, GFP_KERNEL);

	if (!extent)
		return NULL;
	extent->size = size;
	extent->memory = size == PAGE_SIZE ? (void *)get_zeroed_page(GFP_KERNEL) : vzalloc(size);
	if (extent->memory)
		return extent;
	kfree(extent);
	return NULL;
}

void sysprops_extent_free(struct sysprops_extent *extent)
{
	if (!extent)
		return;
	if (is_vmalloc_addr(extent->memory))
		vfree(extent->memory);
	else
		free_page((unsigned long)extent->memory);
	kfree(extent);
}

static int compare_offset(const void *key, const struct rb_node *node)
{
	const struct sysprops_extent *extent = to_extent(node);
	u32 offset = *(const u32 *)key;

	return offset < extent->offset ? -1 : offset - extent->offset >= extent->size;
}

static bool sorts_before(struct rb_node *a, const struct rb_node *b)
{
	return to_extent(a)->offset < to_extent(b)->offset;
}

struct sysprops_extent *sysprops_area_find(struct sysprops_area *area, u32 offset)
{
	struct rb_node *node;

	lockdep_assert_held(area->lock);

	node = rb_find(&offset, &area->extents, compare_offset);
	return node ? to_extent(node) : NULL;
}

/* A step of 2 keeps the index that bit 0 selects; a step of 1 switches it. */
static void advance_epoch(struct sysprops_area *area, u32 step)
{
	lockdep_assert_held(area->lock);

	/* A reader that sees the new epoch must see the index that it selects. */
	smp_store_release(&area->header->epoch, area->header->epoch + step);
	/* A reader that sees any later store must see the new epoch, so that it starts again. */
	smp_wmb();
}

void sysprops_area_switch_index(struct sysprops_area *area)
{
	advance_epoch(area, 1);
}

static void unmap(struct sysprops_area *area, unsigned int first, unsigned int count)
{
	unmap_mapping_range(area->inode->i_mapping, (u64)first << PAGE_SHIFT,
			    (u64)count << PAGE_SHIFT, true);
	sysprops_flush_stale_tlbs();
}

static unsigned int next_stale(const struct sysprops_area *area, unsigned int from)
{
	return find_next_bit(area->stale, END_RECORD_PAGE, from);
}

int sysprops_area_place(struct sysprops_area *area, struct sysprops_extent *extent)
{
	unsigned int *from = &area->first_free[page_total(extent) - 1];
	unsigned long first;

	lockdep_assert_held(area->lock);

	if (area->retired_size > area->retired_max)
		return -EAGAIN;
	first = bitmap_find_next_zero_area(area->taken, END_RECORD_PAGE,
					   max_t(unsigned int, *from, FIRST_RECORD_PAGE),
					   page_total(extent), 0);
	*from = min_t(unsigned long, first, END_RECORD_PAGE);
	if (first >= END_RECORD_PAGE) {
		bool sweep_helps =
			area->sweeping || next_stale(area, FIRST_RECORD_PAGE) < END_RECORD_PAGE;

		return sweep_helps ? -EAGAIN : -SYSPROPS_E_FULL;
	}

	bitmap_set(area->taken, first, page_total(extent));
	extent->offset = first << PAGE_SHIFT;
	rb_add(&extent->node, &area->extents, sorts_before);
	return 0;
}

static void free_place(struct sysprops_area *area, unsigned int first, unsigned int count)
{
	/* A run that these pages complete may start before them. */
	unsigned int earliest = first - SYSPROPS_SLAB_PAGES_MAX;

	bitmap_clear(area->taken, first, count);
	for (size_t i = 0; i < SYSPROPS_SLAB_PAGES_MAX; i++)
		area->first_free[i] = min(area->first_free[i], earliest);
}

void sysprops_area_unplace(struct sysprops_area *area, struct sysprops_extent *extent)
{
	lockdep_assert_held(area->lock);

	rb_erase(&extent->node, &area->extents);
	free_place(area, first_page(extent), page_total(extent));
}

void sysprops_area_retire(struct sysprops_area *area, struct sysprops_extent *extent)
{
	lockdep_assert_held(area->lock);

	advance_epoch(area, 2);
	if (extent->mapped) {
		rb_erase(&extent->node, &area->extents);
		bitmap_set(area->stale, first_page(extent), page_total(extent));
	} else {
		sysprops_area_unplace(area, extent);
	}
	list_add(&extent->link, &area->retired);
	area->retired_size += extent->size;
}

void sysprops_area_note_zero_page(struct sysprops_area *area, u32 offset)
{
	lockdep_assert_held(area->lock);

	bitmap_set(area->stale, offset >> PAGE_SHIFT, 1);
	bitmap_set(area->taken, offset >> PAGE_SHIFT, 1);
}

/* Returns the end of the longest run from @first that has no extent and ends in a stale page. */
static unsigned int end_of_stale_run(const struct sysprops_area *area, unsigned int first)
{
	unsigned int end = first;

	for (unsigned int page = first; page < END_RECORD_PAGE && page - first < SWEEP_PAGES;
	     page++) {
		if (test_bit(page, area->stale))
			end = page + 1;
		else if (test_bit(page, area->taken))
			break;
	}
	return end;
}

/* Unmaps the next run of stale pages, and returns its end. Drops the lock meanwhile. */
static unsigned int sweep_run(struct sysprops_area *area, unsigned int first)
{
	unsigned int end = end_of_stale_run(area, first);

	lockdep_assert_held(area->lock);

	bitmap_clear(area->stale, first, end - first);
	bitmap_set(area->taken, first, end - first);
	spin_unlock(area->lock);

	unmap(area, first, end - first);
	cond_resched();

	/* A page that is stale again has had a fault meanwhile. */
	spin_lock(area->lock);
	for (unsigned int page = first; page < end; page++)
		if (!test_bit(page, area->stale))
			free_place(area, page, 1);
	return end;
}

static void free_extents(struct list_head *list)
{
	struct sysprops_extent *extent, *next;

	list_for_each_entry_safe(extent, next, list, link) {
		sysprops_extent_free(extent);
		cond_resched();
	}
}

void sysprops_area_sweep(struct sysprops_area *area)
{
	unsigned int page = FIRST_RECORD_PAGE;
	LIST_HEAD(retired);
	size_t size;

	spin_lock(area->lock);
	list_splice_tail(&area->retired, &retired);
	INIT_LIST_HEAD(&area->retired);
	size = area->retired_size;
	area->sweeping = true;
	while ((page = next_stale(area, page)) < END_RECORD_PAGE)
		page = sweep_run(area, page);
	area->sweeping = false;
	area->retired_size -= size;
	spin_unlock(area->lock);

	free_extents(&retired);
}

void sysprops_area_install(struct sysprops_area *area, struct sysprops_extent *extent, u32 offset)
{
	unsigned int first = offset >> PAGE_SHIFT, end = first + page_total(extent);
	bool stale;

	extent->offset = offset;
	spin_lock(area->lock);
	rb_add(&extent->node, &area->extents, sorts_before);
	stale = next_stale(area, first) < end;
	bitmap_clear(area->stale, first, end - first);
	spin_unlock(area->lock);

	if (stale)
		unmap(area, first, end - first);
}

void sysprops_area_uninstall(struct sysprops_area *area, struct sysprops_extent *extent)
{
	spin_lock(area->lock);
	advance_epoch(area, 2);
	rb_erase(&extent->node, &area->extents);
	spin_unlock(area->lock);

	if (extent->mapped)
		unmap(area, first_page(extent), page_total(extent));
	sysprops_extent_free(extent);
}

void sysprops_area_revoke(struct sysprops_area *area)
{
	spin_lock(area->lock);
	advance_epoch(area, 2);
	WRITE_ONCE(area->revocations, area->revocations + 1);
	spin_unlock(area->lock);

	unmap(area, FIRST_RECORD_PAGE, AREA_PAGES - FIRST_RECORD_PAGE);

	spin_lock(area->lock);
	WRITE_ONCE(area->revocations, area->revocations + 1);
	spin_unlock(area->lock);
}

int sysprops_area_init(struct sysprops_area *area, spinlock_t *lock, struct inode *inode,
		       size_t retired_max)
{
	BUILD_BUG_ON(PAGE_SIZE > SYSPROPS_DIRECTORY_OFFSET);

	*area = (struct sysprops_area){
		.lock = lock,
		.inode = inode,
		.retired_max = retired_max,
		.stale = bitmap_zalloc(AREA_PAGES, GFP_KERNEL),
		.taken = bitmap_zalloc(AREA_PAGES, GFP_KERNEL),
		.header_extent = sysprops_extent_new(sizeof(struct sysprops_extent), PAGE_SIZE),
	};
	INIT_LIST_HEAD(&area->retired);
	if (!area->stale || !area->taken || !area->header_extent) {
		sysprops_area_destroy(area);
		return -ENOMEM;
	}

	area->header = area->header_extent->memory;
	area->header->magic = SYSPROPS_AREA_MAGIC;
	area->header->version = SYSPROPS_AREA_VERSION;
	sysprops_area_install(area, area->header_extent, 0);
	return 0;
}

/* Only the header and retired extents are left by now, and nobody has the area mapped. */
void sysprops_area_destroy(struct sysprops_area *area)
{
	free_extents(&area->retired);
	sysprops_extent_free(area->header_extent);
	bitmap_free(area->stale);
	bitmap_free(area->taken);
}
