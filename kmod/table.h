/* SPDX-License-Identifier: GPL-2.0 */
/* The properties, as readers see them. It judges nobody; the store's lock covers all of it. */
#ifndef _SYSPROPS_TABLE_H
#define _SYSPROPS_TABLE_H

#include "directory.h"
#include "heap.h"
#include "index.h"

struct sysprops_table {
	struct sysprops_area *area;
	u64 serial; /* the last one taken; the header has the last one published */
	bool names_frozen; /* the worker is resizing, so none may be added or deleted */
	struct sysprops_index index;
	struct sysprops_pool pool;
	struct sysprops_directory directory;
};

/* A set of one name, from when its space is reserved until it is applied or cancelled. */
struct sysprops_edit {
	struct sysprops_text name;
	struct sysprops_text value;
	struct sysprops_prop *prop; /* NULL if the name is unset */
	struct sysprops_prop *new_prop; /* zeroed memory, which adding the name takes */
	struct sysprops_block block; /* no memory for an update in place */
	u32 slot;
};

/* A second side is worth its space for a short value that can change. */
static inline bool sysprops_has_two_sides(struct sysprops_text name, u32 capacity)
{
	return capacity <= SYSPROPS_PADDED(SYSPROPS_SHORT_VALUE_MAX) &&
	       !sysprops_text_starts(name, SYSPROPS_RO_PREFIX);
}

static inline bool sysprops_fits_in_place(const struct sysprops_prop *prop,
					  struct sysprops_text value)
{
	return value.len < prop->record->capacity &&
	       sysprops_has_two_sides(sysprops_prop_name(prop), prop->record->capacity);
}

int sysprops_table_init(struct sysprops_table *table, struct sysprops_area *area);
void sysprops_table_destroy(struct sysprops_table *table);

/* Bytes of the area that are in use. */
size_t sysprops_table_memory(const struct sysprops_table *table);

/*
 * A commit calls these in this order, in one hold of the lock. Only the first two
 * can fail; -EAGAIN is as in stock.h. The area's memory stays within @ceiling.
 */

/* Needed only if names are added or deleted. */
int sysprops_table_expect(struct sysprops_table *table, u32 additions, size_t ceiling,
			  struct sysprops_stock *stock);
/* With no @audience, a name that is set keeps the one that it has. */
int sysprops_table_reserve(struct sysprops_table *table, struct sysprops_edit *edit,
			   const struct sysprops_audience *audience, size_t ceiling,
			   struct sysprops_stock *stock);
/* The edit that was reserved last is cancelled first. */
void sysprops_table_cancel(struct sysprops_table *table, struct sysprops_edit *edit,
			   struct sysprops_stock *stock);
/* Each of these three takes the next serial. A value that fits in place needs no reservation. */
void sysprops_table_set_in_place(struct sysprops_table *table, struct sysprops_prop *prop,
				 struct sysprops_text value);
void sysprops_table_set(struct sysprops_table *table, struct sysprops_edit *edit);
void sysprops_table_remove(struct sysprops_table *table, struct sysprops_prop *prop);

/* Comes last, so that a reader that sees the serial sees all of the commit. */
static inline void sysprops_table_publish(struct sysprops_table *table)
{
	lockdep_assert_held(table->area->lock);

	sysprops_publish(&table->area->header->serial, table->serial);
}

/* Whether upkeep would give memory back. */
bool sysprops_table_is_sparse(const struct sysprops_table *table);

/* The rest is for the store's worker, and takes the lock. */
int sysprops_table_upkeep(struct sysprops_table *table, const struct sysprops_upkeep *upkeep);

typedef void sysprops_audience_fn(const struct sysprops_prop *prop, void *cookie,
				  struct sysprops_audience *audience);

/* Moves every record, with its serial, to a new audience; or none. No commit may run meanwhile. */
int sysprops_table_move_all(struct sysprops_table *table, sysprops_audience_fn *audience_of,
			    void *cookie, size_t ceiling);

#endif /* _SYSPROPS_TABLE_H */
