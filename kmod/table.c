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

static u32 record_size(struct sysprops_text name, u32 capacity)
{
	return sizeof(struct sysprops_record) + SYSPROPS_PADDED(name.len) +
	       (sysprops_has_two_sides(name, capacity) ? 2 : 1) * capacity;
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

	/* The zeros pad the next value, and a later reader cannot see the old one. */
	for (u32 word = 0; word <= record->value_len[old] / sizeof(u64); word++)
		WRITE_ONCE(old_words[word], 0);
}

size_t sysprops_table_memory(const struct sysprops_table *table)
{
	lockdep_assert_held(table->area->lock);

	return table->pool.memory + table->index.size * sizeof(u64) +
	       (1 + sysprops_directory_pages_for(&table->directory, 0)) * PAGE_SIZE;
}

static size_t left_of(size_t ceiling, size_t used)
{
	return ceiling > used ? ceiling - used : 0;
}

/* By how much the directory's pages in use grow with @more names. */
static size_t directory_growth(const struct sysprops_table *table, u32 more)
{
	return PAGE_SIZE * (sysprops_directory_pages_for(&table->directory, more) -
			    sysprops_directory_pages_for(&table->directory, 0));
}

int sysprops_table_expect(struct sysprops_table *table, u32 additions, size_t ceiling,
			  struct sysprops_stock *stock)
{
	const struct sysprops_index *index = &table->index;
	bool crowded = additions && sysprops_index_is_crowded(index, additions);
	size_t growth = directory_growth(table, additions);

	if (crowded)
		growth += left_of(sysprops_index_size_for(index, additions), index->size) *
			  sizeof(u64);
	if (growth > left_of(ceiling, sysprops_table_memory(table)))
		return -SYSPROPS_E_FULL;

	if (!table->names_frozen && !crowded &&
	    sysprops_directory_pages_for(&table->directory, additions) <=
		    table->directory.page_count)
		return 0;
	stock->upkeep = (struct sysprops_upkeep){ .wanted = true, .names = additions };
	return -EAGAIN;
}

static int reserve_name(struct sysprops_table *table, struct sysprops_edit *edit,
			struct sysprops_stock *stock)
{
	edit->slot = sysprops_index_reserve(&table->index, edit->name, edit->new_prop);
	if (edit->slot != SYSPROPS_NO_SLOT) {
		edit->new_prop->place = sysprops_directory_reserve(&table->directory);
		return 0;
	}

	if (stock->rekeys++ == SYSPROPS_KEY_TRIES)
		return -SYSPROPS_E_FULL;
	stock->upkeep = (struct sysprops_upkeep){
		.wanted = true,
		.rekey = true,
		.key = table->index.key,
	};
	return -EAGAIN;
}

static noinline int reserve_block(struct sysprops_table *table, struct sysprops_edit *edit,
				  const struct sysprops_audience *audience, size_t ceiling,
				  struct sysprops_stock *stock)
{
	size_t used = sysprops_table_memory(table) + directory_growth(table, !edit->prop);
	u32 size = size_to_hold(edit->name, edit->value);
	int err;

	audience = audience ?: sysprops_area_find(table->area, edit->prop->offset)->audience;
	err = sysprops_heap_alloc(&table->pool, audience, size, left_of(ceiling, used), stock,
				  &edit->block);
	if (err || edit->prop)
		return err;

	err = reserve_name(table, edit, stock);
	if (err)
		sysprops_heap_cancel(&table->pool, &edit->block, size, stock);
	return err;
}

int sysprops_table_reserve(struct sysprops_table *table, struct sysprops_edit *edit,
			   const struct sysprops_audience *audience, size_t ceiling,
			   struct sysprops_stock *stock)
{
	lockdep_assert_held(table->area->lock);

	if (!audience && sysprops_fits_in_place(edit->prop, edit->value)) {
		edit->block.memory = NULL;
		return 0;
	}
	return reserve_block(table, edit, audience, ceiling, stock);
}

void sysprops_table_cancel(struct sysprops_table *table, struct sysprops_edit *edit,
			   struct sysprops_stock *stock)
{
	if (!edit->prop) {
		sysprops_index_cancel(&table->index, edit->slot);
		sysprops_directory_clear(&table->directory, edit->new_prop->place);
	}
	if (edit->block.memory)
		sysprops_heap_cancel(&table->pool, &edit->block,
				     size_to_hold(edit->name, edit->value), stock);
}

static noinline void add(struct sysprops_table *table, struct sysprops_edit *edit)
{
	struct sysprops_prop *prop = edit->new_prop;

	write_record(edit->block.memory, edit->name, edit->value, ++table->serial);
	prop->record = edit->block.memory;
	prop->offset = edit->block.offset;
	sysprops_index_insert(&table->index, edit->slot);
	sysprops_directory_set(&table->directory, prop->place, prop->offset);
	edit->prop = prop;
	edit->new_prop = NULL;
}

void sysprops_table_set_in_place(struct sysprops_table *table, struct sysprops_prop *prop,
				 struct sysprops_text value)
{
	lockdep_assert_held(table->area->lock);

	switch_sides(prop->record, value, ++table->serial);
}

void sysprops_table_set(struct sysprops_table *table, struct sysprops_edit *edit)
{
	lockdep_assert_held(table->area->lock);

	if (!edit->block.memory)
		sysprops_table_set_in_place(table, edit->prop, edit->value);
	else if (edit->prop)
		move(table, edit->prop, edit->block, edit->value, ++table->serial);
	else
		add(table, edit);
}

void sysprops_table_remove(struct sysprops_table *table, struct sysprops_prop *prop)
{
	/* A reader that misses the name must see this, to know that its snapshot is too old. */
	sysprops_publish(&table->area->header->delete_serial, ++table->serial);
	/* The directory is cleared with plain stores, which must not pass that one. */
	smp_wmb();
	sysprops_index_remove(&table->index, prop);
	sysprops_directory_clear(&table->directory, prop->place);
	retire(table, prop);
	kfree(prop->note);
	kfree(prop);
}

bool sysprops_table_is_sparse(const struct sysprops_table *table)
{
	lockdep_assert_held(table->area->lock);

	return sysprops_index_is_sparse(&table->index) ||
	       sysprops_directory_is_sparse(&table->directory);
}

static void freeze_names(struct sysprops_table *table, bool frozen)
{
	spin_lock(table->area->lock);
	table->names_frozen = frozen;
	spin_unlock(table->area->lock);
}

/* Another caller's upkeep may have done the work already, so each need is checked again. */
static int resize(struct sysprops_table *table, const struct sysprops_upkeep *upkeep)
{
	struct sysprops_index *index = &table->index;
	int err = sysprops_directory_resize(&table->directory, upkeep->names);

	if (err)
		return err;
	if (upkeep->rekey)
		return upkeep->key == index->key ? sysprops_index_rebuild(index, index->size) : 0;
	if (upkeep->names ? sysprops_index_is_crowded(index, upkeep->names) :
			    sysprops_index_is_sparse(index))
		return sysprops_index_rebuild(index, sysprops_index_size_for(index, upkeep->names));
	return 0;
}

int sysprops_table_upkeep(struct sysprops_table *table, const struct sysprops_upkeep *upkeep)
{
	int err;

	if (upkeep->sweep) {
		sysprops_area_sweep(table->area);
		return 0;
	}

	freeze_names(table, true);
	err = resize(table, upkeep);
	freeze_names(table, false);
	return err;
}

static u32 size_to_move(const struct sysprops_prop *prop)
{
	return size_to_hold(sysprops_prop_name(prop), sysprops_prop_value(prop));
}

static int alloc_to_move(struct sysprops_table *table, const struct sysprops_prop *prop,
			 const struct sysprops_audience *audience, size_t ceiling,
			 struct sysprops_block *block)
{
	struct sysprops_stock stock = {};
	int err;

	INIT_LIST_HEAD(&stock.slabs);
	do {
		spin_lock(table->area->lock);
		err = sysprops_heap_alloc(&table->pool, audience, size_to_move(prop),
					  left_of(ceiling, sysprops_table_memory(table)), &stock,
					  block);
		spin_unlock(table->area->lock);
		if (stock.upkeep.wanted)
			sysprops_area_sweep(table->area);
		stock.upkeep.wanted = false;
		if (sysprops_stock_refill(&stock))
			err = -ENOMEM;
	} while (err == -EAGAIN);
	sysprops_stock_destroy(&stock);
	return err;
}

static void trim(struct sysprops_table *table)
{
	spin_lock(table->area->lock);
	sysprops_pool_trim(&table->pool);
	spin_unlock(table->area->lock);
}

int sysprops_table_move_all(struct sysprops_table *table, sysprops_audience_fn *audience_of,
			    void *cookie, size_t ceiling)
{
	struct sysprops_block *blocks;
	struct sysprops_prop *prop;
	int err = 0;

	blocks = kvcalloc(table->area->header->directory_len + 1, sizeof(*blocks), GFP_KERNEL);
	if (!blocks)
		return -ENOMEM;

	/* The old pages are about to go, so only the new ones count. */
	trim(table);
	ceiling += table->pool.memory;

	sysprops_for_each_prop(prop, &table->index) {
		struct sysprops_audience audience;

		audience_of(prop, cookie, &audience);
		err = alloc_to_move(table, prop, &audience, ceiling, &blocks[prop->place]);
		if (err)
			break;
		cond_resched();
	}

	sysprops_for_each_prop(prop, &table->index) {
		struct sysprops_block block = blocks[prop->place];

		spin_lock(table->area->lock);
		if (!err)
			move(table, prop, block, sysprops_prop_value(prop),
			     sysprops_prop_serial(prop));
		else if (block.memory)
			sysprops_heap_free(&table->pool, block.offset, size_to_move(prop));
		spin_unlock(table->area->lock);
		cond_resched();
	}

	trim(table);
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
		spin_lock(table->area->lock);
		sysprops_table_remove(table, prop);
		spin_unlock(table->area->lock);
		cond_resched();
	}
	trim(table);
	sysprops_directory_destroy(&table->directory);
	sysprops_index_destroy(&table->index);
}
