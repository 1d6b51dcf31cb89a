// SPDX-License-Identifier: GPL-2.0
/*
 * Open addressing with linear probing. An entry never changes slots, so readers
 * need no lock; to grow, shrink or shed deleted slots, a new index is built on
 * the other side of the header under a new key.
 */

#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "index.h"
#include "limits.h"

#define SLOTS_MIN (PAGE_SIZE / sizeof(u64))
#define NO_SLOT U32_MAX

/* At this load a random key as good as never overruns the probe limit. */
#define KEY_TRIES 4

static __always_inline u64 hash_of(const struct sysprops_index *index, struct sysprops_text name)
{
	return sysprops_hash(index->key, name.data, name.len);
}

static u64 slot_for(u64 hash, const struct sysprops_prop *prop)
{
	return hash >> 32 << 32 | prop->offset;
}

static __always_inline u32 find_slot(const struct sysprops_index *index, struct sysprops_text name,
				     u64 hash)
{
	for (u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		u32 at = (hash + step) & (index->size - 1);
		u64 slot = index->slots[at];

		if (slot == SYSPROPS_SLOT_EMPTY)
			break;
		if (slot >> 32 == hash >> 32 && index->props[at] &&
		    sysprops_text_equal(sysprops_prop_name(index->props[at]), name))
			return at;
	}
	return NO_SLOT;
}

static u32 find_vacancy(const struct sysprops_index *index, u64 hash)
{
	for (u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		u32 at = (hash + step) & (index->size - 1);

		if (!index->props[at])
			return at;
	}
	return NO_SLOT;
}

static bool try_insert(struct sysprops_index *index, struct sysprops_prop *prop)
{
	u64 hash = hash_of(index, sysprops_prop_name(prop));
	u32 at = find_vacancy(index, hash);

	if (at == NO_SLOT)
		return false;
	index->deleted -= index->slots[at] == SYSPROPS_SLOT_DELETED;
	index->live++;
	index->props[at] = prop;
	sysprops_publish(&index->slots[at], slot_for(hash, prop));
	return true;
}

/* Fills @next with what @index holds, and leaves room for @name. */
static bool try_key(struct sysprops_index *next, const struct sysprops_index *index,
		    struct sysprops_text name)
{
	struct sysprops_prop *prop;

	/* A late reader of the index before last may be here, and must see no torn offset. */
	for (u32 at = 0; at < next->size; at++) {
		if (next->props[at])
			sysprops_publish(&next->slots[at], SYSPROPS_SLOT_EMPTY);
		next->props[at] = NULL;
	}
	next->live = 0;
	next->key = get_random_u64();

	sysprops_for_each_prop(prop, index)
		if (!try_insert(next, prop))
			return false;
	return find_vacancy(next, hash_of(next, name)) != NO_SLOT;
}

static u32 size_for(u32 count)
{
	return max_t(u32, SLOTS_MIN, roundup_pow_of_two(DIV_ROUND_UP(count * 8, 3)));
}

static unsigned int side_in_use(const struct sysprops_index *index)
{
	return index->area->header->epoch & 1;
}

static int rebuild(struct sysprops_index *index, u32 size, struct sysprops_text name)
{
	unsigned int side = !side_in_use(index);
	struct sysprops_extent *extent = &index->extents[side];
	struct sysprops_area_index *public = &index->area->header->index[side];
	struct sysprops_index next = { .size = size };
	int err;

	next.props = kvcalloc(size, sizeof(*next.props), GFP_KERNEL);
	if (!next.props)
		return -ENOMEM;

	extent->offset = SYSPROPS_INDEX_OFFSET(side);
	extent->size = size * sizeof(u64);
	err = sysprops_area_add(index->area, extent);
	if (err)
		goto free_props;
	next.slots = extent->memory;

	for (int tries = 1; !try_key(&next, index, name); tries++) {
		err = -SYSPROPS_E_FULL;
		if (tries == KEY_TRIES)
			goto remove_extent;
	}

	sysprops_publish(&public->key, next.key);
	WRITE_ONCE(public->offset, extent->offset);
	WRITE_ONCE(public->mask, size - 1);
	sysprops_area_switch_index(index->area);
	if (index->slots)
		sysprops_area_remove(index->area, &index->extents[!side]);

	kvfree(index->props);
	index->props = next.props;
	index->slots = next.slots;
	index->key = next.key;
	index->size = size;
	index->deleted = 0;
	return 0;

remove_extent:
	sysprops_area_remove(index->area, extent);
free_props:
	kvfree(next.props);
	return err;
}

struct sysprops_prop *sysprops_index_find(const struct sysprops_index *index,
					  struct sysprops_text name)
{
	u32 at = find_slot(index, name, hash_of(index, name));

	return at == NO_SLOT ? NULL : index->props[at];
}

int sysprops_index_reserve(struct sysprops_index *index, struct sysprops_text name, size_t ceiling)
{
	u32 size;

	if (index->live + index->deleted < index->size / 2 &&
	    find_vacancy(index, hash_of(index, name)) != NO_SLOT)
		return 0;

	size = size_for(index->live + 1);
	if (size > index->size &&
	    index->area->memory + (size - index->size) * sizeof(u64) > ceiling)
		return -SYSPROPS_E_FULL;
	return rebuild(index, size, name);
}

void sysprops_index_insert(struct sysprops_index *index, struct sysprops_prop *prop)
{
	WARN_ON_ONCE(!try_insert(index, prop));
}

void sysprops_index_repoint(struct sysprops_index *index, struct sysprops_prop *prop)
{
	struct sysprops_text name = sysprops_prop_name(prop);
	u64 hash = hash_of(index, name);

	sysprops_publish(&index->slots[find_slot(index, name, hash)], slot_for(hash, prop));
}

void sysprops_index_remove(struct sysprops_index *index, struct sysprops_prop *prop)
{
	struct sysprops_text name = sysprops_prop_name(prop);
	u32 at = find_slot(index, name, hash_of(index, name));
	u32 mask = index->size - 1;

	index->props[at] = NULL;
	index->live--;
	index->deleted++;
	sysprops_publish(&index->slots[at], SYSPROPS_SLOT_DELETED);

	/* No probe needs to pass a deleted slot that an empty one follows. */
	while (index->slots[at] == SYSPROPS_SLOT_DELETED &&
	       index->slots[(at + 1) & mask] == SYSPROPS_SLOT_EMPTY) {
		sysprops_publish(&index->slots[at], SYSPROPS_SLOT_EMPTY);
		index->deleted--;
		at = (at - 1) & mask;
	}

	/* If this fails, the larger index still serves. */
	if (index->size > SLOTS_MIN && index->live < index->size / 8)
		rebuild(index, size_for(index->live + 1), name);
}

int sysprops_index_init(struct sysprops_index *index, struct sysprops_area *area)
{
	BUILD_BUG_ON(SYSPROPS_PROPERTIES_MAX * 8 > SYSPROPS_INDEX_SLOTS_MAX * 3);
	BUILD_BUG_ON(SYSPROPS_INDEX_OFFSET(0) + SYSPROPS_INDEX_SLOTS_MAX * sizeof(u64) >
		     SYSPROPS_INDEX_OFFSET(1));

	index->area = area;
	return rebuild(index, SLOTS_MIN, SYSPROPS_TEXT(""));
}

void sysprops_index_destroy(struct sysprops_index *index)
{
	sysprops_area_remove(index->area, &index->extents[side_in_use(index)]);
	kvfree(index->props);
}
