// SPDX-License-Identifier: MIT
/*
 * Prints the rate of this x86 host's time-stamp counter, which an emulated guest shares. On a busy
 * host the guest's own calibration can be ten times out, and so then is its clock.
 */
#include <stdint.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define INTERVAL_US 30000
#define MAX_SAMPLE_TICKS 50000

struct sample {
	uint64_t ticks;
	double ms;
};

/* Reads both clocks, again if the process was interrupted in between. */
static struct sample take_sample(void)
{
	struct timespec now;
	uint64_t before, after;

	do {
		before = __builtin_ia32_rdtsc();
		clock_gettime(CLOCK_MONOTONIC, &now);
		after = __builtin_ia32_rdtsc();
	} while (after - before > MAX_SAMPLE_TICKS);
	return (struct sample){ after, now.tv_sec * 1e3 + now.tv_nsec / 1e6 };
}

int main(void)
{
	struct sample start = take_sample(), end;

	usleep(INTERVAL_US);
	end = take_sample();
	printf("%.0f\n", (end.ticks - start.ticks) / (end.ms - start.ms));
	return 0;
}
