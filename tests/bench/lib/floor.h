/* SPDX-License-Identifier: MIT */
/* The least that a reader could do: a plain table in ordinary memory. */
#ifndef SYSPROPS_BENCH_FLOOR_H
#define SYSPROPS_BENCH_FLOOR_H

#include <sysprops.h>

#include "workload.h"

/* As the library's handle does, it remembers where the value is, and how long. */
struct floor_handle {
	const struct floor_entry *entry;
	uint32_t sequence;
	uint16_t value_at;
	uint16_t value_len;
};

/* With the area's key, it has the same collisions. */
void floor_build(const struct workload *workload, uint64_t hash_key);
int floor_get(const char *name, char *value, size_t size);
struct floor_handle floor_find(const char *name);
int floor_read(const struct floor_handle *handle, char *value, size_t size);

/* Hands out pointers into the table, with no copy and no check, so a writer could tear them. */
int floor_foreach(sysprops_visit_fn *visit, void *cookie);
/* Hands out consistent copies, as sysprops_foreach() does. */
int floor_foreach_copying(sysprops_visit_fn *visit, void *cookie);

#endif /* SYSPROPS_BENCH_FLOOR_H */
