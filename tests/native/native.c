// SPDX-License-Identifier: MIT
/* There are no faults here: an extent is mapped as soon as it has a place. */

#include <errno.h>
#include <sys/mman.h>
#include <sys/random.h>

#include "../../kmod/table.h"
#include "../../user/lib/area.h"
#include "native.h"

static struct sysprops_area area;
static struct sysprops_table table;
static struct sysprops_audience audience;
static struct rb_node *nodes[SYSPROPS_AREA_SIZE >> PAGE_SHIFT];
static spinlock_t lock;
static unsigned int allocations_left;
static void (*in_pause)(void);
static unsigned int unlucky_keys;
static char *view;

static void *checked(void *mapping)
{
	if (mapping == MAP_FAILED)
		abort();
	return mapping;
}

static bool allocation_fails(void)
{
	assert(!lock);
	return allocations_left && !--allocations_left;
}

void *native_calloc(size_t count, size_t size)
{
	return allocation_fails() ? NULL : calloc(count, size);
}

void cond_resched(void)
{
	assert(!lock);
	if (in_pause && table.index.next)
		in_pause();
}

/* Shared, so that the view can have it too. The size is kept in a page in front. */
void *vzalloc(size_t size)
{
	size_t *start;

	if (allocation_fails())
		return NULL;
	start = checked(mmap(NULL, PAGE_SIZE + size, PROT_READ | PROT_WRITE,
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
	(void)even_copies;
	assert(!lock);
	checked(mmap(mapping + offset, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1,
		     0));
}

struct rb_node *rb_find(const void *offset, const struct rb_root *tree,
			int (*compare)(const void *, const struct rb_node *))
{
	struct rb_node *node = nodes[*(const u32 *)offset >> PAGE_SHIFT];

	(void)tree;
	assert(!node || !compare(offset, node));
	return node;
}

static void enter(const struct sysprops_extent *extent, struct rb_node *node)
{
	for (u32 at = extent->offset; at < extent->offset + extent->size; at += PAGE_SIZE) {
		assert(!nodes[at >> PAGE_SHIFT] != !node);
		nodes[at >> PAGE_SHIFT] = node;
	}
}

void rb_add(struct rb_node *node, struct rb_root *tree,
	    bool (*before)(struct rb_node *, const struct rb_node *))
{
	struct sysprops_extent *extent = container_of(node, struct sysprops_extent, node);

	(void)tree;
	(void)before;
	enter(extent, node);
	checked(mremap(extent->memory, 0, extent->size, MREMAP_MAYMOVE | MREMAP_FIXED,
		       view + extent->offset));
	extent->mapped = true;
}

void rb_erase(struct rb_node *node, struct rb_root *tree)
{
	(void)tree;
	enter(container_of(node, struct sysprops_extent, node), NULL);
}

unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long start)
{
	const char *found = start < size ? memchr((char *)map + start, 1, size - start) : NULL;

	return found ? found - (const char *)map : size;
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
	memset(nodes, 0, sizeof(nodes));
	if (sysprops_area_init(&area, &lock, &inode, 16 * PAGE_SIZE) ||
	    sysprops_table_init(&table, &area))
		abort();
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

static int reserve_all(struct sysprops_edit *edits, size_t count, struct sysprops_stock *stock)
{
	u32 additions = 0, removals = 0;
	size_t done = 0;
	int err = 0;

	for (size_t i = 0; i < count; i++) {
		edits[i].prop = sysprops_index_find(&table.index, edits[i].name);
		if (!edits[i].value.data && !edits[i].prop)
			return -SYSPROPS_E_UNSET;
		additions += !edits[i].prop;
		removals += !edits[i].value.data;
	}
	if (additions || removals)
		err = sysprops_table_expect(&table, additions, SYSPROPS_AREA_SIZE, stock);

	for (; !err && done < count; done += !err)
		if (edits[done].value.data)
			err = sysprops_table_reserve(&table, &edits[done],
						     edits[done].prop ? NULL : &audience,
						     SYSPROPS_AREA_SIZE, stock);
	while (err && done--)
		if (edits[done].value.data)
			sysprops_table_cancel(&table, &edits[done], stock);
	return err;
}

/* Sets @sparse as a commit does. */
static int commit(struct sysprops_edit *edits, size_t count, struct sysprops_stock *stock,
		  bool *sparse)
{
	int err;

	spin_lock(&lock);
	err = reserve_all(edits, count, stock);
	for (size_t i = 0; !err && i < count; i++) {
		if (edits[i].value.data) {
			sysprops_table_set(&table, &edits[i]);
		} else {
			sysprops_table_remove(&table, edits[i].prop);
			*sparse = sysprops_table_is_sparse(&table);
		}
	}
	sysprops_table_publish(&table);
	spin_unlock(&lock);
	return err;
}

int native_transact(const struct sysprops_change *changes, size_t count)
{
	struct sysprops_edit edits[count];
	struct sysprops_stock stock = {};
	bool sparse = false;
	int err;

	INIT_LIST_HEAD(&stock.slabs);
	for (size_t i = 0; i < count; i++)
		edits[i] = (struct sysprops_edit){
			.name = text_of(changes[i].name),
			.value = changes[i].value ? text_of(changes[i].value) :
						    (struct sysprops_text){},
			.new_prop = xcalloc(1, sizeof(struct sysprops_prop)),
		};

	while ((err = commit(edits, count, &stock, &sparse)) == -EAGAIN) {
		err = sysprops_stock_refill(&stock);
		if (!err && stock.upkeep.wanted)
			err = sysprops_table_upkeep(&table, &stock.upkeep);
		stock.upkeep.wanted = false;
		if (err)
			break;
	}

	if (sparse)
		sysprops_table_upkeep(&table, &(struct sysprops_upkeep){});
	sysprops_stock_destroy(&stock);
	for (size_t i = 0; i < count; i++)
		free(edits[i].new_prop);
	return err;
}

int native_set(const char *name, const char *value)
{
	return native_transact(&(struct sysprops_change){ .name = name, .value = value }, 1);
}

int native_delete(const char *name)
{
	return native_set(name, NULL);
}

static void copy_audience(const struct sysprops_prop *prop, void *from,
			  struct sysprops_audience *to)
{
	(void)prop;
	*to = *(const struct sysprops_audience *)from;
}

int native_reload(void)
{
	/* The table only compares this pointer. */
	struct sysprops_audience next = { .rules = audience.rules ? NULL : (void *)&audience };
	int err = sysprops_table_move_all(&table, copy_audience, &next, SYSPROPS_AREA_SIZE);

	if (!err)
		audience = next;
	sysprops_area_sweep(&area);
	return err;
}

void native_repeat_key(unsigned int times)
{
	unlucky_keys = times;
}

unsigned int native_fail_allocation(unsigned int nth)
{
	unsigned int left = allocations_left;

	allocations_left = nth;
	return left;
}

void native_during_rebuild(void (*change)(void))
{
	in_pause = change;
}

void native_skip_serials(uint64_t count)
{
	table.serial += count;
}

size_t native_memory(void)
{
	size_t memory;

	spin_lock(&lock);
	memory = sysprops_table_memory(&table);
	spin_unlock(&lock);
	return memory;
}
