// SPDX-License-Identifier: MIT
#include "parse/rc/tuning.h"

#include <common/types.h>
#include <sched.h>
#include <stdio.h>
#include <strings.h>
#include <sys/resource.h>

#define IO_CLASS_SHIFT 13

static bool parse_within(const char *text, int least, int most, int *result)
{
	__s64 number;

	if (!sysprops_parse_int(text, strlen(text), &number) || number < least || number > most)
		return false;
	*result = (int)number;
	return true;
}

const char *rc_take_ioprio(struct rc_tuning *tuning, char *const *args)
{
	/* In the order of the kernel's numbers, which start at 1. */
	static const char *const classes[] = { "rt", "be", "idle" };
	int level;

	for (size_t i = 0; i < ARRAY_SIZE(classes); i++) {
		if (!strcmp(args[0], classes[i]) && parse_within(args[1], 0, 7, &level)) {
			tuning->io_priority = (int)(i + 1) << IO_CLASS_SHIFT | level;
			return NULL;
		}
	}
	return "it takes rt, be or idle, and a level from 0 to 7";
}

/* Processes of its own need a /proc of their own, and so a mount namespace. */
const char *rc_take_namespace(struct rc_tuning *tuning, char *const *args)
{
	for (; *args; args++) {
		if (!strcmp(*args, "pid"))
			tuning->namespaces |= CLONE_NEWPID;
		else if (strcmp(*args, "mnt") != 0)
			return "it takes pid, mnt or both";
		tuning->namespaces |= CLONE_NEWNS;
	}
	return NULL;
}

const char *rc_take_oom_score(struct rc_tuning *tuning, char *const *args)
{
	int score;

	if (!parse_within(args[0], -1000, 1000, &score))
		return "it takes a number from -1000 to 1000";
	snprintf(tuning->oom_score, sizeof(tuning->oom_score), "%d", score);
	return NULL;
}

const char *rc_take_priority(struct rc_tuning *tuning, char *const *args)
{
	tuning->has_priority = parse_within(args[0], -20, 19, &tuning->priority);
	return tuning->has_priority ? NULL : "it takes a number from -20 to 19";
}

static bool parse_resource(const char *text, int *resource)
{
	static const char *const names[RLIM_NLIMITS] = {
		[RLIMIT_AS] = "as",
		[RLIMIT_CORE] = "core",
		[RLIMIT_CPU] = "cpu",
		[RLIMIT_DATA] = "data",
		[RLIMIT_FSIZE] = "fsize",
		[RLIMIT_LOCKS] = "locks",
		[RLIMIT_MEMLOCK] = "memlock",
		[RLIMIT_MSGQUEUE] = "msgqueue",
		[RLIMIT_NICE] = "nice",
		[RLIMIT_NOFILE] = "nofile",
		[RLIMIT_NPROC] = "nproc",
		[RLIMIT_RSS] = "rss",
		[RLIMIT_RTPRIO] = "rtprio",
		[RLIMIT_RTTIME] = "rttime",
		[RLIMIT_SIGPENDING] = "sigpending",
		[RLIMIT_STACK] = "stack",
	};
	const char *name = text;

	if (!strncmp(text, "RLIM_", strlen("RLIM_")) ||
	    !strncmp(text, "RLIMIT_", strlen("RLIMIT_")))
		name = strchr(text, '_') + 1;
	for (*resource = 0; *resource < RLIM_NLIMITS; ++*resource)
		if (names[*resource] && !strcasecmp(name, names[*resource]))
			return true;
	return parse_within(text, 0, RLIM_NLIMITS - 1, resource);
}

static bool parse_amount(const char *text, uint64_t *amount)
{
	__u64 number = RC_UNLIMITED;
	bool valid = !strcmp(text, "unlimited") || !strcmp(text, "-1") ||
		     sysprops_parse_uint(text, strlen(text), &number);

	*amount = number;
	return valid;
}

const char *rc_parse_limit(char *const *args, struct rc_limit *limit)
{
	if (!parse_resource(args[0], &limit->resource))
		return "the resource is a name such as nofile, or its number";
	if (!parse_amount(args[1], &limit->soft) || !parse_amount(args[2], &limit->hard))
		return "a limit is a number, or 'unlimited'";
	return limit->soft > limit->hard ? "the soft limit is above the hard one" : NULL;
}

const char *rc_take_rlimit(struct rc_tuning *tuning, char *const *args)
{
	return rc_parse_limit(args, array_push(&tuning->limits));
}
