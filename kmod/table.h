/* SPDX-License-Identifier: GPL-2.0 */
/* The properties, as readers see them. It judges nobody; the store's lock covers all of it. */
#ifndef _SYSPROPS_TABLE_H
#define _SYSPROPS_TABLE_H

#include "directory.h"
#include "heap.h"
#include "index.h"

struct sysprops_table {
	struct sysprops_area *area;
	struct sysprops_index index;
	struct sysprops_pool pool;
	struct sysprops_directory directory;
};

/* Where a record may be put. */
struct sysprops_room {
	struct sysprops_heap *heap;
	size_t ceiling; /* for the memory of the whole area */
};

int sysprops_table_init(struct sysprops_table *table, struct sysprops_area *area);
void sysprops_table_destroy(struct sysprops_table *table);

/* Each of these takes the next serial, or fails and changes nothing. */
struct sysprops_prop *sysprops_table_add(struct sysprops_table *table, struct sysprops_text name,
					 struct sysprops_text value, struct sysprops_room room);
int sysprops_table_update(struct sysprops_table *table, struct sysprops_prop *prop,
			  struct sysprops_text value, struct sysprops_room room);
void sysprops_table_remove(struct sysprops_table *table, struct sysprops_prop *prop);

void sysprops_table_next_serial(struct sysprops_table *table);

/* Moves every record, with its serial, into heaps that were empty; or none. */
int sysprops_table_rehome(struct sysprops_table *table,
			  struct sysprops_heap *(*home)(const struct sysprops_prop *, void *),
			  void *cookie, size_t ceiling);

static inline u64 sysprops_table_serial(const struct sysprops_table *table)
{
	return table->area->header->serial;
}

#endif /* _SYSPROPS_TABLE_H */
