/* SPDX-License-Identifier: MIT */
/* A process that we started, or that an earlier propd did. */
#ifndef SYSPROPS_CORE_PROCESS_H
#define SYSPROPS_CORE_PROCESS_H

#include <sys/types.h>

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
	bool adopted; /* so its exit status cannot be known */
	char failure[128];
	struct loop_source pidfd;
	int gate; /* the child waits on this pipe for the commit */
	struct loop_source channel; /* and says on this one why it failed */
};

/* What a child does. */
struct program {
	/*
	 * Executes something or exits; else returns a name for the step that failed, with errno set,
	 * or 0 if the name says all. Another thread may have held any lock at the fork. Signals are
	 * at their defaults.
	 */
	const char *(*run)(const void *cookie);
	const void *cookie;
	/* These stay open, across exec too, as do 0, 1 and 2. */
	const int *fds;
	size_t fd_count;
};

/* Takes all the descriptors that propd may have. Children get the old limit. */
void process_raise_limit(void);
/* Returns @fd, or a higher number in its place, for one that propd holds long. -1 stays. */
int process_keep_fd(int fd);

/*
 * The child runs if and only if the restart record's next commit is made. So record its pid at once,
 * and the next propd knows of exactly those programs that ran. Returns NULL or a static cause.
 */
const char *process_fork(struct process *process, const struct program *program);

/* Returns false if it has gone. */
bool process_adopt(struct process *process, pid_t pid, uint64_t start_time);
/* Kills it and its process group, after the next commit. */
void process_kill(struct process *process);
/* Likewise with SIGTERM. */
void process_terminate(struct process *process);

#endif /* SYSPROPS_CORE_PROCESS_H */
