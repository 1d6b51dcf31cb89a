/* SPDX-License-Identifier: MIT */
/* A process that we started, or that an earlier propd did. */
#ifndef SYSPROPS_ACTIONS_PROCESS_H
#define SYSPROPS_ACTIONS_PROCESS_H

#include "propd/actions/launch.h"
#include "propd/core/loop.h"

struct process {
	/* May be NULL. The program is running, or with a @fault never will be. */
	void (*started)(struct process *process, const char *fault);
	/* @fault is NULL for status 0, or if that cannot be known. It may free @process. */
	void (*exited)(struct process *process, const char *fault);
	/* Kill its process group when it exits. */
	bool sweep;

	pid_t pid; /* 0 when there is none */
	uint64_t start_time; /* tells it from a later process with the same pid */
	bool starting;
	char failure[128];
	struct loop_source pidfd;
	struct loop_source channel;
};

/*
 * The child waits for process_release(), and exits if propd dies first. Record its pid in between,
 * and no program can run that the next propd does not know of. Returns NULL or a static cause.
 */
const char *process_fork(struct process *process, const struct launch *launch);
void process_release(struct process *process);

/* Returns false if it has gone. */
bool process_adopt(struct process *process, pid_t pid, uint64_t start_time);
/* Its process group too. */
void process_kill(struct process *process);

#endif /* SYSPROPS_ACTIONS_PROCESS_H */
