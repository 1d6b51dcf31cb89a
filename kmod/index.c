// SPDX-License-Identifier: GPL-2.0
/*
 * Open addressing with linear probing. An entry never changes slots, so readers
 * need no lock; to grow, shrink or shed deleted slots, a new index is built on
 * the other side of the header under a new key.
 */

#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "index.h"
#include "limits.h"

#define SLOTS_MIN (PAGE_SIZE / sizeof(u64))

/* How many slots a rebuild copies in one hold of the lock. */
#define COPY_SLOTS 256

static __always_inline u64 hash_of(const struct sysprops_index *index, struct sysprops_text name)
{
	return sysprops_hash(index->key, name.data, name.len);
}

static void publish_slot(struct sysprops_index *index, u32 at, u64 hash)
{
	sysprops_publish(&index->slots[at], hash >> 32 << 32 | index->props[at]->offset);
}

struct sysprops_prop *sysprops_index_find(const struct sysprops_index *index,
					  struct sysprops_text name)
{
	u64 hash = hash_of(index, name);

	lockdep_assert_held(index->area->lock);

	for (u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		u32 at = (hash + step) & (index->size - 1);
		u64 slot = index->slots[at];

		if (slot == SYSPROPS_SLOT_EMPTY)
			break;
		if (slot >> 32 == hash >> 32 && slot != SYSPROPS_SLOT_DELETED &&
		    sysprops_text_equal(sysprops_prop_name(index->props[at]), name))
			return index->props[at];
	}
	return NULL;
}

/* With NULL for @prop, finds a slot that is neither in use nor reserved. */
static u32 find_slot(const struct sysprops_index *index, u64 hash, const struct sysprops_prop *prop)
{
	lockdep_assert_held(index->area->lock);

	for (u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		u32 at = (hash + step) & (index->size - 1);

		if (index->props[at] == prop)
			return at;
	}
	return SYSPROPS_NO_SLOT;
}

u32 sysprops_index_reserve(struct sysprops_index *index, struct sysprops_text name,
			   struct sysprops_prop *prop)
{
	u32 at = find_slot(index, hash_of(index, name), NULL);

	if (at != SYSPROPS_NO_SLOT)
		index->props[at] = prop;
	return at;
}

void sysprops_index_cancel(struct sysprops_index *index, u32 slot)
{
	lockdep_assert_held(index->area->lock);

	index->props[slot] = NULL;
}

void sysprops_index_insert(struct sysprops_index *index, u32 slot)
{
	lockdep_assert_held(index->area->lock);

	index->deleted -= index->slots[slot] == SYSPROPS_SLOT_DELETED;
	index->live++;
	publish_slot(index, slot, hash_of(index, sysprops_prop_name(index->props[slot])));
}

/* An index that is being built may have copied the old offset already. */
void sysprops_index_repoint(struct sysprops_index *index, struct sysprops_prop *prop)
{
	for (; index; index = index->next) {
		u64 hash = hash_of(index, sysprops_prop_name(prop));
		u32 at = find_slot(index, hash, prop);

		if (at != SYSPROPS_NO_SLOT)
			publish_slot(index, at, hash);
	}
}

static bool is_unused(const struct sysprops_index *index, u32 at)
{
	return index->slots[at] == SYSPROPS_SLOT_EMPTY && !index->props[at];
}

void sysprops_index_remove(struct sysprops_index *index, struct sysprops_prop *prop)
{
	u32 at = find_slot(index, hash_of(index, sysprops_prop_name(prop)), prop);
	u32 mask = index->size - 1;

	index->props[at] = NULL;
	index->live--;
	index->deleted++;
	sysprops_publish(&index->slots[at], SYSPROPS_SLOT_DELETED);

	/* No probe needs to pass a deleted slot that an unused one follows. */
	while (index->slots[at] == SYSPROPS_SLOT_DELETED && is_unused(index, (at + 1) & mask)) {
		sysprops_publish(&index->slots[at], SYSPROPS_SLOT_EMPTY);
		index->deleted--;
		at = (at - 1) & mask;
	}
}

bool sysprops_index_is_crowded(const struct sysprops_index *index, u32 more)
{
	return index->live + index->deleted + more > index->size / 2;
}

bool sysprops_index_is_sparse(const struct sysprops_index *index)
{
	return index->size > SLOTS_MIN && index->live < index->size / 8;
}

u32 sysprops_index_size_for(const struct sysprops_index *index, u32 more)
{
	u32 count = min(index->live + more, (u32)SYSPROPS_PROPERTIES_MAX);

	return roundup_pow_of_two(max_t(u32, SLOTS_MIN, DIV_ROUND_UP(count * 8, 3)));
}

static bool copy_slots(struct sysprops_index *next, const struct sysprops_index *index, u32 first)
{
	for (u32 at = first; at < first + COPY_SLOTS; at++) {
		struct sysprops_prop *prop = index->props[at];
		u32 slot;

		if (!prop)
			continue;
		slot = sysprops_index_reserve(next, sysprops_prop_name(prop), prop);
		if (slot == SYSPROPS_NO_SLOT)
			return false;
		sysprops_index_insert(next, slot);
	}
	return true;
}

static void switch_to(struct sysprops_index *index, const struct sysprops_index *next)
{
	struct sysprops_area_header *header = index->area->header;
	struct sysprops_area_index *public = &header->index[!(header->epoch & 1)];

	sysprops_publish(&public->key, next->key);
	WRITE_ONCE(public->offset, next->extent->offset);
	WRITE_ONCE(public->mask, next->size - 1);
	sysprops_area_switch_index(index->area);
	*index = *next;
}

/* Fills @next under a new key, while updates go on, and makes it the index in use if all fits. */
static bool try_key(struct sysprops_index *index, struct sysprops_index *next)
{
	spinlock_t *lock = index->area->lock;
	bool fits = true;

	/* A late reader of the index before last may be here, and must see no torn offset. */
	for (u32 at = 0; at < next->size && next->live; at++) {
		sysprops_publish(&next->slots[at], SYSPROPS_SLOT_EMPTY);
		next->props[at] = NULL;
	}
	next->live = 0;
	next->key = get_random_u64();

	spin_lock(lock);
	index->next = next;
	for (u32 at = 0; at < index->size && fits; at += COPY_SLOTS) {
		fits = copy_slots(next, index, at);
		spin_unlock(lock);
		cond_resched();
		spin_lock(lock);
	}
	index->next = NULL;
	if (fits)
		switch_to(index, next);
	spin_unlock(lock);
	return fits;
}

int sysprops_index_rebuild(struct sysprops_index *index, u32 size)
{
	struct sysprops_index old = *index;
	struct sysprops_index next = { .area = index->area, .size = size };

	next.props = kvcalloc(next.size, sizeof(*next.props), GFP_KERNEL);
	next.extent = sysprops_extent_new(sizeof(*next.extent), next.size * sizeof(u64));
	if (!next.props || !next.extent) {
		sysprops_extent_free(next.extent);
		kvfree(next.props);
		return -ENOMEM;
	}
	next.slots = next.extent->memory;
	sysprops_area_install(index->area, next.extent,
			      SYSPROPS_INDEX_OFFSET(!(READ_ONCE(index->area->header->epoch) & 1)));

	for (int tries = 0; tries < SYSPROPS_KEY_TRIES; tries++) {
		if (try_key(index, &next)) {
			sysprops_index_destroy(&old);
			return 0;
		}
	}
	sysprops_index_destroy(&next);
	return -SYSPROPS_E_FULL;
}

int sysprops_index_init(struct sysprops_index *index, struct sysprops_area *area)
{
	BUILD_BUG_ON(SYSPROPS_PROPERTIES_MAX * 8 > SYSPROPS_INDEX_SLOTS_MAX * 3);
	BUILD_BUG_ON(SYSPROPS_INDEX_OFFSET(0) + SYSPROPS_INDEX_SLOTS_MAX * sizeof(u64) >
		     SYSPROPS_INDEX_OFFSET(1));
	BUILD_BUG_ON(SLOTS_MIN % COPY_SLOTS);

	index->area = area;
	return sysprops_index_rebuild(index, SLOTS_MIN);
}

void sysprops_index_destroy(struct sysprops_index *index)
{
	if (index->extent)
		sysprops_area_uninstall(index->area, index->extent);
	kvfree(index->props);
}
