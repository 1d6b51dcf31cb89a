/* SPDX-License-Identifier: MIT */
/* The options that set a service's limits, priorities and namespaces. */
#ifndef SYSPROPS_PARSE_RC_TUNING_H
#define SYSPROPS_PARSE_RC_TUNING_H

#include <stdint.h>

#include "util/array.h"

#define RC_UNLIMITED UINT64_MAX

struct rc_limit {
	int resource;
	uint64_t soft;
	uint64_t hard;
};

struct rc_limits {
	ARRAY_OF(struct rc_limit);
};

/* A zeroed one changes nothing. */
struct rc_tuning {
	struct rc_limits limits;
	int namespaces; /* CLONE_NEWNS, perhaps with CLONE_NEWPID */
	int io_priority; /* as ioprio_set() takes it */
	bool has_priority;
	int priority;
	char oom_score[sizeof("-1000")]; /* as /proc takes it */
};

/* Each takes an option's arguments, and returns NULL or what is wrong with them. */
typedef const char *rc_tuning_fn(struct rc_tuning *tuning, char *const *args);

rc_tuning_fn rc_take_ioprio;
rc_tuning_fn rc_take_namespace;
rc_tuning_fn rc_take_oom_score;
rc_tuning_fn rc_take_priority;
rc_tuning_fn rc_take_rlimit;

/* Takes RESOURCE SOFT HARD. */
const char *rc_parse_limit(char *const *args, struct rc_limit *limit);

#endif /* SYSPROPS_PARSE_RC_TUNING_H */
