// SPDX-License-Identifier: GPL-2.0
/*
 * The index is reordered when it is rebuilt, so a walk over it could miss or
 * repeat a property. Here each keeps one place for life.
 */

#include "directory.h"

static u32 *entry(struct sysprops_directory *directory, u32 place)
{
	u32 *entries = directory->pages[place / SYSPROPS_PAGE_ENTRIES]->memory;

	return entries + place % SYSPROPS_PAGE_ENTRIES;
}

u32 sysprops_directory_pages_for(const struct sysprops_directory *directory, u32 more)
{
	const struct sysprops_area_header *header = directory->area->header;

	return DIV_ROUND_UP(max_t(u32, header->directory_len, header->count + more),
			    SYSPROPS_PAGE_ENTRIES);
}

bool sysprops_directory_is_sparse(const struct sysprops_directory *directory)
{
	return directory->page_count > sysprops_directory_pages_for(directory, 0) + 1;
}

static void keep_pages(struct sysprops_directory *directory, u32 count)
{
	while (directory->page_count > count)
		sysprops_area_uninstall(directory->area, directory->pages[--directory->page_count]);
}

int sysprops_directory_resize(struct sysprops_directory *directory, u32 more)
{
	u32 count =
		min(sysprops_directory_pages_for(directory, more), (u32)SYSPROPS_DIRECTORY_PAGES);

	keep_pages(directory, count + 1);
	for (; directory->page_count < count; directory->page_count++) {
		struct sysprops_extent *page = sysprops_extent_new(sizeof(*page), PAGE_SIZE);

		if (!page)
			return -ENOMEM;
		sysprops_area_install(directory->area, page,
				      SYSPROPS_DIRECTORY_OFFSET +
					      directory->page_count * PAGE_SIZE);
		directory->pages[directory->page_count] = page;
	}
	return 0;
}

u32 sysprops_directory_reserve(struct sysprops_directory *directory)
{
	const struct sysprops_area_header *header = directory->area->header;
	u32 place = directory->first_gap;

	lockdep_assert_held(directory->area->lock);

	if (header->count == header->directory_len)
		place = max_t(u32, place, header->count);
	while (place < header->directory_len && *entry(directory, place))
		place++;
	directory->first_gap = place + 1;
	return place;
}

void sysprops_directory_set(struct sysprops_directory *directory, u32 place, u32 offset)
{
	struct sysprops_area_header *header = directory->area->header;

	lockdep_assert_held(directory->area->lock);

	if (!*entry(directory, place))
		WRITE_ONCE(header->count, header->count + 1);
	/* A reader that finds the offset must find the record whole. */
	smp_store_release(entry(directory, place), offset);
	if (place >= header->directory_len)
		WRITE_ONCE(header->directory_len, place + 1);
}

void sysprops_directory_clear(struct sysprops_directory *directory, u32 place)
{
	struct sysprops_area_header *header = directory->area->header;
	u32 len = header->directory_len;

	lockdep_assert_held(directory->area->lock);

	if (*entry(directory, place))
		WRITE_ONCE(header->count, header->count - 1);
	WRITE_ONCE(*entry(directory, place), 0);
	directory->first_gap = min(directory->first_gap, place);

	while (len && !*entry(directory, len - 1))
		len--;
	WRITE_ONCE(header->directory_len, len);
}

void sysprops_directory_init(struct sysprops_directory *directory, struct sysprops_area *area)
{
	BUILD_BUG_ON(SYSPROPS_DIRECTORY_OFFSET + SYSPROPS_DIRECTORY_PAGES * PAGE_SIZE >
		     SYSPROPS_INDEX_OFFSET(0));

	directory->area = area;
	area->header->directory = SYSPROPS_DIRECTORY_OFFSET;
}

void sysprops_directory_destroy(struct sysprops_directory *directory)
{
	keep_pages(directory, 0);
}
