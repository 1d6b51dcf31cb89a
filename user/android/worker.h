/* SPDX-License-Identifier: MIT */
/* Short-lived threads for calls that sleep in the module until propd has acted. */
#ifndef SYSPROPS_ANDROID_WORKER_H
#define SYSPROPS_ANDROID_WORKER_H

struct worker {
	/* Called on a thread of its own. */
	void (*run)(struct worker *worker);
	/* Called from the loop afterwards. It may free @worker. */
	void (*done)(struct worker *worker);
};

/* Both return 0 or a negative errno. */
int workers_start(void);
int worker_spawn(struct worker *worker);

#endif /* SYSPROPS_ANDROID_WORKER_H */
