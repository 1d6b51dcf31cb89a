/* SPDX-License-Identifier: MIT */
/* The least that a reader could do: a plain table in ordinary memory. */
#ifndef SYSPROPS_BENCH_FLOOR_H
#define SYSPROPS_BENCH_FLOOR_H

#include <sysprops.h>

#include "workload.h"

struct floor_entry;

void floor_build(const struct workload *workload);
int floor_get(const char *name, char *value, size_t size);
const struct floor_entry *floor_find(const char *name);
int floor_read(const struct floor_entry *entry, char *value, size_t size);

/* Hands out pointers into the table, with no copy and no check, so a writer could tear them. */
int floor_foreach(sysprops_visit_fn *visit, void *cookie);
/* Hands out consistent copies, as sysprops_foreach() does. */
int floor_foreach_copying(sysprops_visit_fn *visit, void *cookie);

#endif /* SYSPROPS_BENCH_FLOOR_H */
