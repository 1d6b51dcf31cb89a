/* SPDX-License-Identifier: MIT */
/* All that a new process needs, worked out before the fork, because propd has threads. */
#ifndef SYSPROPS_ACTIONS_LAUNCH_H
#define SYSPROPS_ACTIONS_LAUNCH_H

#include <stdint.h>
#include <sys/types.h>

#include "parse/rc/rc.h"
#include "propd/core/process.h"

/* What export and setrlimit give to the programs that start later: by name, and by number. */
#define LAUNCH_EXPORT_RECORD "export/"
#define LAUNCH_LIMIT_RECORD "limit/"

/* A zeroed one runs as root. */
struct launch {
	char *const *argv; /* borrowed */
	const char *label; /* borrowed; NULL leaves it to the policy */
	struct strings environment;
	const char *console; /* borrowed; NULL, or a terminal for standard input and output */
	bool to_kmsg;
	int output; /* 0, or one of @fds that becomes standard output and error */
	uid_t uid;
	gid_t gid;
	struct {
		ARRAY_OF(gid_t);
	} groups;
	bool has_capabilities;
	uint64_t capabilities;
	struct rc_limits limits;
	const struct rc_tuning *tuning; /* borrowed, or NULL; its limits are not consulted */
	struct {
		ARRAY_OF(int);
	} fds; /* to pass on; owned */
};

/* Each of these returns NULL or a static cause. Call launch_free() either way. */
const char *launch_begin(struct launch *launch, char *const *argv, const char *label,
			 struct place place);
/* @user may be NULL. */
const char *launch_set_identity(struct launch *launch, const char *user, char *const *groups,
				size_t group_count);
const char *launch_fork(const struct launch *launch, struct process *process);
void launch_free(struct launch *launch);

/* Each replaces an earlier one of its kind. The first takes over @assignment, a NAME=VALUE. */
void launch_set_variable(struct launch *launch, char *assignment);
void launch_set_limit(struct launch *launch, struct rc_limit limit);
/* Sets @prefix and @name, with _ for all but letters and digits, to @fd. */
void launch_announce(struct launch *launch, const char *prefix, const char *name, int fd);

#endif /* SYSPROPS_ACTIONS_LAUNCH_H */
