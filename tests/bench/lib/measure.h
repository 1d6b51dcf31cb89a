/* SPDX-License-Identifier: MIT */
/* Timing, and the rows that tests/bench/run collects. */
#ifndef SYSPROPS_BENCH_MEASURE_H
#define SYSPROPS_BENCH_MEASURE_H

#include <stddef.h>

/* Does a fixed batch of work. */
struct contestant {
	void (*run)(void *cookie);
	void *cookie;
	size_t operations;
	double ns; /* receives the median for one operation */
};

double now_ns(void);
double median(double *samples, size_t count);

/* The contestants take turns, so that whatever disturbs the machine disturbs them all. */
void measure(struct contestant *contestants, size_t count, size_t rounds);

/* The row is named @name, then @suffix. */
void report(const char *name, const char *suffix, double ours, double baseline, const char *unit);

/* Ends the benchmark if @result is a negative errno. */
int must(int result, const char *what);

#endif /* SYSPROPS_BENCH_MEASURE_H */
