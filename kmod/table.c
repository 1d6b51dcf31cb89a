// SPDX-License-Identifier: GPL-2.0
/*
 * The writer's half of the protocol in Documentation/abi.md. At every moment a
 * name leads to a whole value: the new one is published before the old one is
 * touched, so a writer that stalls holds up no reader.
 */

#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "table.h"

static u64 stamp_for(u64 serial, unsigned int side)
{
	return SYSPROPS_STAMP_MARK | serial << 1 | side;
}

/* A second side is worth its space for a short value that can change. */
static bool has_two_sides(struct sysprops_text name, u32 capacity)
{
	return capacity <= SYSPROPS_PADDED(SYSPROPS_SHORT_VALUE_MAX) &&
	       !sysprops_text_starts(name, SYSPROPS_RO_PREFIX);
}

static u32 record_size(struct sysprops_text name, u32 capacity)
{
	return sizeof(struct sysprops_record) + SYSPROPS_PADDED(name.len) +
	       (has_two_sides(name, capacity) ? 2 : 1) * capacity;
}

static u32 size_to_hold(struct sysprops_text name, struct sysprops_text value)
{
	return record_size(name, SYSPROPS_PADDED(value.len));
}

static void write_record(struct sysprops_record *record, struct sysprops_text name,
			 struct sysprops_text value, u64 serial)
{
	record->name_len = name.len;
	record->capacity = SYSPROPS_PADDED(value.len);
	record->value_len[0] = value.len;
	memcpy(record->data, name.data, name.len);
	memcpy(sysprops_record_side(record, 0), value.data, value.len);
	sysprops_publish(&record->stamp, stamp_for(serial, 0));
}

static void restamp(struct sysprops_record *record, u64 stamp)
{
	sysprops_publish(&record->stamp, stamp);
	/* A reader that sees the old value being wiped sees that the stamp has changed. */
	smp_wmb();
}

/* Neither the index nor the directory leads to the record any more. */
static void retire(struct sysprops_table *table, const struct sysprops_prop *old)
{
	u32 size = record_size(sysprops_prop_name(old), old->record->capacity);

	restamp(old->record, 0);
	memset((void *)old->record + sizeof(u64), 0, size - sizeof(u64));
	sysprops_heap_free(&table->pool, old->offset, size);
}

static void move(struct sysprops_table *table, struct sysprops_prop *prop,
		 struct sysprops_block block, struct sysprops_text value, u64 serial)
{
	struct sysprops_prop old = { .record = prop->record, .offset = prop->offset };

	write_record(block.memory, sysprops_prop_name(prop), value, serial);
	prop->record = block.memory;
	prop->offset = block.offset;
	sysprops_index_repoint(&table->index, prop);
	sysprops_directory_set(&table->directory, prop->place, prop->offset);
	retire(table, &old);
}

static void switch_sides(struct sysprops_record *record, struct sysprops_text value, u64 serial)
{
	unsigned int old = SYSPROPS_STAMP_SIDE(record->stamp);
	u64 *old_words = (u64 *)sysprops_record_side(record, old);

	memcpy(sysprops_record_side(record, !old), value.data, value.len);
	record->value_len[!old] = value.len;
	restamp(record, stamp_for(serial, !old));

	/* This leaves the padding of the next value, and no past for a new reader to find. */
	for (u32 word = 0; word <= record->value_len[old] / sizeof(u64); word++)
		WRITE_ONCE(old_words[word], 0);
}

/* Comes last in a change, so that whoever sees the serial sees the change. */
void sysprops_table_next_serial(struct sysprops_table *table)
{
	sysprops_publish(&table->area->header->serial, sysprops_table_serial(table) + 1);
}

struct sysprops_prop *sysprops_table_add(struct sysprops_table *table, struct sysprops_text name,
					 struct sysprops_text value, struct sysprops_room room)
{
	struct sysprops_block block;
	struct sysprops_prop *prop;
	int place, err;

	prop = kzalloc(sizeof(*prop), GFP_KERNEL);
	if (!prop)
		return ERR_PTR(-ENOMEM);

	place = sysprops_directory_reserve(&table->directory, room.ceiling);
	if (place < 0) {
		err = place;
		goto free_prop;
	}
	err = sysprops_heap_alloc(&table->pool, room.heap, size_to_hold(name, value), room.ceiling,
				  &block);
	if (err)
		goto clear_place;
	err = sysprops_index_reserve(&table->index, name, room.ceiling);
	if (err)
		goto free_block;

	write_record(block.memory, name, value, sysprops_table_serial(table) + 1);
	prop->record = block.memory;
	prop->offset = block.offset;
	prop->place = place;
	sysprops_index_insert(&table->index, prop);
	sysprops_directory_set(&table->directory, place, prop->offset);
	sysprops_table_next_serial(table);
	return prop;

free_block:
	sysprops_heap_free(&table->pool, block.offset, size_to_hold(name, value));
	sysprops_pool_trim(&table->pool);
clear_place:
	sysprops_directory_clear(&table->directory, place);
free_prop:
	kfree(prop);
	return ERR_PTR(err);
}

/* With no heap in @room, the record stays in the heap that it is in. */
int sysprops_table_update(struct sysprops_table *table, struct sysprops_prop *prop,
			  struct sysprops_text value, struct sysprops_room room)
{
	struct sysprops_text name = sysprops_prop_name(prop);
	u64 serial = sysprops_table_serial(table) + 1;
	u32 capacity = prop->record->capacity;

	if (!room.heap && value.len < capacity && has_two_sides(name, capacity)) {
		switch_sides(prop->record, value, serial);
	} else {
		struct sysprops_heap *heap;
		struct sysprops_block block;
		int err;

		heap = room.heap ?: sysprops_heap_of(&table->pool, prop->offset);
		err = sysprops_heap_alloc(&table->pool, heap, size_to_hold(name, value),
					  room.ceiling, &block);
		if (err)
			return err;
		move(table, prop, block, value, serial);
	}
	sysprops_table_next_serial(table);
	return 0;
}

static void forget(struct sysprops_table *table, struct sysprops_prop *prop)
{
	sysprops_directory_clear(&table->directory, prop->place);
	retire(table, prop);
	kfree(prop->note);
	kfree(prop);
}

void sysprops_table_remove(struct sysprops_table *table, struct sysprops_prop *prop)
{
	sysprops_index_remove(&table->index, prop);
	forget(table, prop);
	sysprops_pool_trim(&table->pool);
	sysprops_table_next_serial(table);
}

static u32 size_to_move(const struct sysprops_prop *prop)
{
	return size_to_hold(sysprops_prop_name(prop), sysprops_prop_value(prop));
}

int sysprops_table_rehome(struct sysprops_table *table,
			  struct sysprops_heap *(*home)(const struct sysprops_prop *, void *),
			  void *cookie, size_t ceiling)
{
	struct sysprops_block *blocks;
	struct sysprops_prop *prop;
	int err = 0;

	blocks = kvcalloc(table->area->header->directory_len + 1, sizeof(*blocks), GFP_KERNEL);
	if (!blocks)
		return -ENOMEM;

	/* The old pages are about to go, so only the new ones count. */
	sysprops_pool_trim(&table->pool);
	ceiling += table->area->memory - table->index.size * sizeof(u64) -
		   (1 + table->directory.page_count) * PAGE_SIZE;

	sysprops_for_each_prop(prop, &table->index) {
		err = sysprops_heap_alloc(&table->pool, home(prop, cookie), size_to_move(prop),
					  ceiling, &blocks[prop->place]);
		if (err)
			break;
		cond_resched();
	}

	sysprops_for_each_prop(prop, &table->index) {
		struct sysprops_block block = blocks[prop->place];

		if (!err)
			move(table, prop, block, sysprops_prop_value(prop),
			     sysprops_prop_serial(prop));
		else if (block.memory)
			sysprops_heap_free(&table->pool, block.offset, size_to_move(prop));
		cond_resched();
	}

	sysprops_pool_trim(&table->pool);
	kvfree(blocks);
	return err;
}

int sysprops_table_init(struct sysprops_table *table, struct sysprops_area *area)
{
	table->area = area;
	sysprops_pool_init(&table->pool, area);
	sysprops_directory_init(&table->directory, area);
	return sysprops_index_init(&table->index, area);
}

void sysprops_table_destroy(struct sysprops_table *table)
{
	struct sysprops_prop *prop;

	sysprops_for_each_prop(prop, &table->index) {
		forget(table, prop);
		cond_resched();
	}
	sysprops_pool_trim(&table->pool);
	sysprops_index_destroy(&table->index);
}
