// SPDX-License-Identifier: MIT
/* There are no faults here: when the module unmaps pages, what belongs there is mapped at once. */

#include <sys/mman.h>
#include <sys/random.h>

#include "../../kmod/table.h"
#include "../../user/lib/area.h"
#include "native.h"

static struct sysprops_area area;
static struct sysprops_table table;
static struct sysprops_heap heaps[2];
static unsigned int current_heap;
static unsigned int unlucky_keys;
static char *view;

static void *checked(void *mapping)
{
	if (mapping == MAP_FAILED)
		abort();
	return mapping;
}

/* Shared, so that the view can have it too. The size is kept in a page in front. */
void *vzalloc(size_t size)
{
	size_t *start = checked(mmap(NULL, PAGE_SIZE + size, PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS, -1, 0));

	*start = PAGE_SIZE + size;
	return (char *)start + PAGE_SIZE;
}

void vfree(void *memory)
{
	size_t *start = memory - PAGE_SIZE;

	munmap(start, *start);
}

void unmap_mapping_range(void *mapping, size_t offset, size_t size, bool even_copies)
{
	struct sysprops_extent *extent = sysprops_area_find(&area, offset);

	(void)even_copies;
	if (extent)
		checked(mremap(extent->memory, 0, size, MREMAP_MAYMOVE | MREMAP_FIXED,
			       mapping + offset));
	else
		checked(mmap(mapping + offset, size, PROT_READ,
			     MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0));
}

u64 get_random_u64(void)
{
	u64 number;

	if (unlucky_keys) {
		unlucky_keys--;
		return table.index.key;
	}
	if (getrandom(&number, sizeof(number), 0) != sizeof(number))
		abort();
	return number;
}

unsigned long bitmap_find_next_zero_area(const unsigned long *map, unsigned long size,
					 unsigned long start, unsigned int count,
					 unsigned long align_mask)
{
	unsigned int run = 0;

	assert(!align_mask);
	for (; start < size && run < count; start++)
		run = ((const char *)map)[start] ? 0 : run + 1;
	return run == count ? start - count : size;
}

void native_start(void)
{
	static struct inode inode;

	view = checked(
		mmap(NULL, SYSPROPS_AREA_SIZE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
	inode.i_mapping = view;
	table = (struct sysprops_table){};
	for (size_t i = 0; i < ARRAY_SIZE(heaps); i++)
		sysprops_heap_init(&heaps[i], NULL, NULL);
	area.memory = 0;
	if (sysprops_area_init(&area, &inode) || sysprops_table_init(&table, &area))
		abort();
	unmap_mapping_range(view, 0, PAGE_SIZE, true);
	sysprops_area = (const void *)view;
}

void native_stop(void)
{
	sysprops_area = NULL;
	sysprops_table_destroy(&table);
	sysprops_area_destroy(&area);
	munmap(view, SYSPROPS_AREA_SIZE);
}

static struct sysprops_text text_of(const char *string)
{
	return (struct sysprops_text){ string, strlen(string) };
}

int native_set(const char *name, const char *value)
{
	struct sysprops_prop *prop = sysprops_index_find(&table.index, text_of(name));
	struct sysprops_room room = { .ceiling = SYSPROPS_AREA_SIZE };

	if (prop)
		return sysprops_table_update(&table, prop, text_of(value), room);

	room.heap = &heaps[current_heap];
	prop = sysprops_table_add(&table, text_of(name), text_of(value), room);
	return IS_ERR(prop) ? PTR_ERR(prop) : 0;
}

int native_delete(const char *name)
{
	struct sysprops_prop *prop = sysprops_index_find(&table.index, text_of(name));

	if (!prop)
		return -SYSPROPS_E_UNSET;
	sysprops_table_remove(&table, prop);
	return 0;
}

static struct sysprops_heap *home(const struct sysprops_prop *prop, void *heap)
{
	(void)prop;
	return heap;
}

int native_reload(void)
{
	current_heap = !current_heap;
	return sysprops_table_rehome(&table, home, &heaps[current_heap], SYSPROPS_AREA_SIZE);
}

void native_repeat_key(unsigned int times)
{
	unlucky_keys = times;
}

size_t native_memory(void)
{
	return area.memory;
}
