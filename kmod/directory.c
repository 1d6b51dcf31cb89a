// SPDX-License-Identifier: GPL-2.0
/*
 * The index is reordered when it is rebuilt, so a walk over it could miss or
 * repeat a property. Here each keeps one place for life.
 */

#include "directory.h"

#define PAGE_ENTRIES (PAGE_SIZE / sizeof(u32))

static u32 *entry(struct sysprops_directory *directory, u32 place)
{
	return (u32 *)directory->pages[place / PAGE_ENTRIES].memory + place % PAGE_ENTRIES;
}

static int add_page(struct sysprops_directory *directory, size_t ceiling)
{
	struct sysprops_extent *page = &directory->pages[directory->page_count];
	int err;

	if (directory->area->memory + PAGE_SIZE > ceiling)
		return -SYSPROPS_E_FULL;

	page->offset = SYSPROPS_DIRECTORY_OFFSET + directory->page_count * PAGE_SIZE;
	page->size = PAGE_SIZE;
	err = sysprops_area_add(directory->area, page);
	if (!err)
		directory->page_count++;
	return err;
}

int sysprops_directory_reserve(struct sysprops_directory *directory, size_t ceiling)
{
	const struct sysprops_area_header *header = directory->area->header;
	u32 place = header->count == header->directory_len ? header->count : directory->first_gap;

	while (place < header->directory_len && *entry(directory, place))
		place++;
	directory->first_gap = place;

	if (place == directory->page_count * PAGE_ENTRIES)
		return add_page(directory, ceiling) ?: place;
	return place;
}

void sysprops_directory_set(struct sysprops_directory *directory, u32 place, u32 offset)
{
	struct sysprops_area_header *header = directory->area->header;

	if (!*entry(directory, place))
		WRITE_ONCE(header->count, header->count + 1);
	/* Who finds the offset finds the record whole. */
	smp_store_release(entry(directory, place), offset);
	if (place == header->directory_len)
		WRITE_ONCE(header->directory_len, place + 1);
}

/* Also gives back the page of a place that was reserved and never set. */
void sysprops_directory_clear(struct sysprops_directory *directory, u32 place)
{
	struct sysprops_area_header *header = directory->area->header;
	u32 len = header->directory_len;

	if (*entry(directory, place))
		WRITE_ONCE(header->count, header->count - 1);
	WRITE_ONCE(*entry(directory, place), 0);
	directory->first_gap = min(directory->first_gap, place);

	while (len && !*entry(directory, len - 1))
		len--;
	WRITE_ONCE(header->directory_len, len);

	while (directory->page_count > DIV_ROUND_UP(len, PAGE_ENTRIES))
		sysprops_area_remove(directory->area, &directory->pages[--directory->page_count]);
}

void sysprops_directory_init(struct sysprops_directory *directory, struct sysprops_area *area)
{
	BUILD_BUG_ON(SYSPROPS_DIRECTORY_OFFSET + SYSPROPS_DIRECTORY_PAGES * PAGE_SIZE >
		     SYSPROPS_INDEX_OFFSET(0));

	directory->area = area;
	area->header->directory = SYSPROPS_DIRECTORY_OFFSET;
}
