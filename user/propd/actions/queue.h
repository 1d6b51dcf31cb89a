/* SPDX-License-Identifier: MIT */
/* The action queue. */
#ifndef SYSPROPS_ACTIONS_QUEUE_H
#define SYSPROPS_ACTIONS_QUEUE_H

#include "propd/actions/runner.h"

/* One run of one action. */
struct run {
	size_t action; /* its position in the script */
	const struct rc_condition *met; /* by the set that caused it; or NULL */
	bool judged; /* the other conditions are known to hold */
	bool leads; /* the first of its cause's runs, which are judged together */
	unsigned int depth; /* as chain_depth() gives it */

	bool late; /* it has been throttled */

	TAILQ_ENTRY(run) link;
};

TAILQ_HEAD(runs, run);

struct queue {
	struct runs runs;
	size_t count;
	struct runner runner;
	size_t current; /* the action that @runner is in */
};

/* Others may read it, and the snapshot restores its runner. */
extern struct queue queue;

void queue_start(const struct rc_script *script, enum dialect dialect);
/* Adds a copy. Returns false if the dialect leaves it out. */
bool queue_add(const struct run *run);
/* Begins the next action, if none is under way. */
void queue_advance(void);

/* Is there work that needs no other program, and no change from outside? */
bool queue_is_working(void);
void queue_report(struct buffer *report);

#endif /* SYSPROPS_ACTIONS_QUEUE_H */
