// SPDX-License-Identifier: MIT

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysprops.h>
#include <time.h>

#include "measure.h"
#include "util/alloc.h"

double now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

static int compare_samples(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

double median(double *samples, size_t count)
{
	qsort(samples, count, sizeof(*samples), compare_samples);
	return samples[count / 2];
}

void measure(struct contestant *contestants, size_t count, size_t rounds)
{
	double *samples = xcalloc(count * rounds, sizeof(*samples));

	for (size_t i = 0; i < count; i++)
		contestants[i].run(contestants[i].cookie);

	for (size_t round = 0; round < rounds; round++) {
		for (size_t i = 0; i < count; i++) {
			double start = now_ns();

			contestants[i].run(contestants[i].cookie);
			samples[i * rounds + round] =
				(now_ns() - start) / contestants[i].operations;
		}
	}

	for (size_t i = 0; i < count; i++)
		contestants[i].ns = median(samples + i * rounds, rounds);
	free(samples);
}

void report(const char *name, const char *suffix, double ours, double baseline, const char *unit)
{
	printf("%s%s\t%.2f\t%.2f\t%s\n", name, suffix, ours, baseline, unit);
	fflush(stdout);
}

int must(int result, const char *what)
{
	if (result < 0)
		errx(1, "%s: %s", what, sysprops_strerror(result));
	return result;
}
