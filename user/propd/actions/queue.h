/* SPDX-License-Identifier: MIT */
/* The action queue. */
#ifndef SYSPROPS_ACTIONS_QUEUE_H
#define SYSPROPS_ACTIONS_QUEUE_H

#include "propd/actions/script.h"

#define QUEUE_RUNNER "action queue"
#define QUEUE_RECORD "run/"

/* One run of one action. */
struct run {
	struct action *action;
	size_t met; /* the condition that its cause met, counted from 1; or 0 */
	bool judged; /* the other conditions are known to hold */
	bool leads; /* the first of its cause's runs, which are judged together */
	unsigned int depth; /* of its cause */
};

/*
 * Takes up the runs that an earlier propd left. @boot_on is called when the boot's actions so far
 * have run; it takes the next step and returns true, or returns false if the boot is over.
 */
void queue_open(enum dialect dialect, bool (*boot_on)(void));
/* Takes up the script that has just been installed. Runs of edited actions are dropped. */
void queue_reload(void);
/* Carries on with the action that was under way, or begins the first. */
void queue_start(void);
/* Adds a copy. Returns false if the dialect leaves it out. */
bool queue_add(const struct run *run);

/* Is there work that needs no other program, and no change from outside? */
bool queue_is_working(void);
void queue_report(struct buffer *report);

#endif /* SYSPROPS_ACTIONS_QUEUE_H */
