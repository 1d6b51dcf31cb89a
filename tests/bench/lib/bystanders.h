/* SPDX-License-Identifier: MIT */
/* Processes that use the store and then sleep. */
#ifndef SYSPROPS_BENCH_BYSTANDERS_H
#define SYSPROPS_BENCH_BYSTANDERS_H

/* Each child calls @settle with its number. Returns once all have had the time to. */
void bystanders_start(int count, void (*settle)(int number));
/* Ends them, and waits for every child of this process. */
void bystanders_stop(void);

/* Maps the area, and reads bench.mine. */
void bystander_map(int number);
/* Waits for a name of its own, for ever. */
void bystander_wait(int number);

#endif /* SYSPROPS_BENCH_BYSTANDERS_H */
