/* SPDX-License-Identifier: MIT */
/* The names, values and contexts that are measured with. */
#ifndef SYSPROPS_BENCH_WORKLOAD_H
#define SYSPROPS_BENCH_WORKLOAD_H

#include "parse/rules/contexts.h"
#include "util/array.h"

#define WORKLOAD_SIZE 1500

struct workload {
	struct strings names;
	struct strings values;
	struct contexts contexts;
};

/* From $SYSPROPS_CORPUS if that is set, else generated. Past 1,500, names repeat with a suffix. */
void workload_load(struct workload *workload, size_t count);

/* Returns @picks seeded random numbers below @count: too many for a branch predictor to learn. */
unsigned int *workload_picks(size_t picks, size_t count);

#endif /* SYSPROPS_BENCH_WORKLOAD_H */
