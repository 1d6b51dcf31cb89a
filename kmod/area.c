// SPDX-License-Identifier: GPL-2.0
/*
 * Pages are mapped by frame number and hold no reference, so each must be out
 * of every process before it is freed.
 */

#include <linux/bitmap.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "area.h"
#include "compat.h"

#define RECORD_PAGES ((SYSPROPS_RECORDS_END - SYSPROPS_RECORDS_OFFSET) >> PAGE_SHIFT)

static unsigned long record_page(const struct sysprops_extent *extent)
{
	return (extent->offset - SYSPROPS_RECORDS_OFFSET) >> PAGE_SHIFT;
}

static void *alloc_memory(size_t size)
{
	return size == PAGE_SIZE ? (void *)get_zeroed_page(GFP_KERNEL) : vzalloc(size);
}

static void free_memory(void *memory)
{
	if (is_vmalloc_addr(memory))
		vfree(memory);
	else
		free_page((unsigned long)memory);
}

/* A step of 2 keeps the index that bit 0 selects; a step of 1 switches it. */
static void advance_epoch(struct sysprops_area *area, u32 step)
{
	lockdep_assert_held_write(&area->lock);

	/* Who sees the new epoch sees the index that it selects. */
	smp_store_release(&area->header->epoch, area->header->epoch + step);
	/* Who sees what is written next sees the new epoch, and starts again. */
	smp_wmb();
}

/* With @changes_meaning, a read that is under way could mix what was there with what comes. */
static void unmap(struct sysprops_area *area, u32 offset, u32 size, bool changes_meaning)
{
	down_write(&area->lock);
	if (changes_meaning)
		advance_epoch(area, 2);
	unmap_mapping_range(area->inode->i_mapping, offset, size, true);
	up_write(&area->lock);
	if (changes_meaning)
		sysprops_flush_stale_tlbs();
}

static int place(struct sysprops_area *area, struct sysprops_extent *extent)
{
	unsigned int pages = extent->size >> PAGE_SHIFT;
	unsigned long first;

	first = bitmap_find_next_zero_area(area->record_pages, RECORD_PAGES, 0, pages, 0);
	if (first >= RECORD_PAGES)
		return -SYSPROPS_E_FULL;
	bitmap_set(area->record_pages, first, pages);
	extent->offset = SYSPROPS_RECORDS_OFFSET + (first << PAGE_SHIFT);
	return 0;
}

static int enter_pages(struct sysprops_area *area, struct sysprops_extent *extent)
{
	int err = 0;

	area->memory += extent->size;
	for (u32 at = 0; at < extent->size && !err; at += PAGE_SIZE)
		err = xa_insert(&area->extents, (extent->offset + at) >> PAGE_SHIFT, extent,
				GFP_KERNEL);
	return err;
}

int sysprops_area_add(struct sysprops_area *area, struct sysprops_extent *extent)
{
	int err;

	extent->memory = alloc_memory(extent->size);
	if (!extent->memory)
		return -ENOMEM;

	err = extent->offset ? 0 : place(area, extent);
	if (err) {
		free_memory(extent->memory);
		return err;
	}

	err = enter_pages(area, extent);
	if (err) {
		sysprops_area_remove(area, extent);
		return err;
	}

	/* Whoever looked here before has the zero page. */
	unmap(area, extent->offset, extent->size, false);
	return 0;
}

void sysprops_area_remove(struct sysprops_area *area, struct sysprops_extent *extent)
{
	for (u32 at = 0; at < extent->size; at += PAGE_SIZE)
		xa_erase(&area->extents, (extent->offset + at) >> PAGE_SHIFT);
	unmap(area, extent->offset, extent->size, true);

	if (extent->offset >= SYSPROPS_RECORDS_OFFSET)
		bitmap_clear(area->record_pages, record_page(extent), extent->size >> PAGE_SHIFT);
	area->memory -= extent->size;
	free_memory(extent->memory);
}

void sysprops_area_switch_index(struct sysprops_area *area)
{
	down_write(&area->lock);
	advance_epoch(area, 1);
	up_write(&area->lock);
}

void sysprops_area_unmap_all(struct sysprops_area *area)
{
	unmap(area, SYSPROPS_RECORDS_OFFSET, SYSPROPS_AREA_SIZE - SYSPROPS_RECORDS_OFFSET, true);
}

struct sysprops_extent *sysprops_area_find(struct sysprops_area *area, u32 offset)
{
	return xa_load(&area->extents, offset >> PAGE_SHIFT);
}

/* @inode must outlive the area. */
int sysprops_area_init(struct sysprops_area *area, struct inode *inode)
{
	BUILD_BUG_ON(PAGE_SIZE > SYSPROPS_DIRECTORY_OFFSET);

	init_rwsem(&area->lock);
	xa_init(&area->extents);
	area->inode = inode;
	area->record_pages = bitmap_zalloc(RECORD_PAGES, GFP_KERNEL);
	area->header = alloc_memory(PAGE_SIZE);
	area->header_extent.memory = area->header;
	area->header_extent.size = PAGE_SIZE;
	if (!area->record_pages || !area->header || enter_pages(area, &area->header_extent)) {
		sysprops_area_destroy(area);
		return -ENOMEM;
	}

	area->header->magic = SYSPROPS_AREA_MAGIC;
	area->header->version = SYSPROPS_AREA_VERSION;
	return 0;
}

/* Only the header is left by now, and nobody has the area mapped. */
void sysprops_area_destroy(struct sysprops_area *area)
{
	xa_destroy(&area->extents);
	free_memory(area->header);
	bitmap_free(area->record_pages);
}
