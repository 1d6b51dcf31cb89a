/* SPDX-License-Identifier: MIT */
/* Hands work that can block to another thread. Call these from the main thread. */
#ifndef SYSPROPS_CORE_WORK_H
#define SYSPROPS_CORE_WORK_H

#include <stdbool.h>

#include "util/list.h"

/* Embed it in your own structure, which is the thread's from work_add() until @done. */
struct work {
	/* On the lane's thread. */
	void (*run)(struct work *work);
	/* From the loop, afterwards. It may free @work, or add it again. */
	void (*done)(struct work *work);
	/* For @done: 0, or the errno for want of a thread, in which case @run was not called. */
	int error;
	struct list link;
};

/* The work of one lane runs in order, and no lane waits for another. A zeroed one is ready. */
struct lane {
	/* NULL for a thread that ends when it has no work; else the name of one that stays. */
	const char *resident;
	/* The rest is private. */
	struct list waiting;
	bool has_thread;
};

/* Returns 0 or a negative errno. */
int work_open(void);
void work_add(struct lane *lane, struct work *work);
/*
 * For when the loop has ended: waits for the lane's work and calls each @done, which may add more.
 * Returns false if some is left after @timeout_ms on the monotonic clock.
 */
bool work_finish(struct lane *lane, unsigned int timeout_ms);

#endif /* SYSPROPS_CORE_WORK_H */
