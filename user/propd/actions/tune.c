// SPDX-License-Identifier: MIT
#include "propd/actions/tune.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "propd/core/record.h"

#define LIMIT_RECORD "limit/"
#define IOPRIO_WHO_PROCESS 1
/* As a shell reports a death by signal. */
#define EXIT_SIGNALLED 128

const char *tune_set_default_limit(char *const *args)
{
	struct rc_limit limit;
	const char *fault = rc_parse_limit(args, &limit);
	char *key;

	if (fault)
		return fault;
	key = xasprintf("%d", limit.resource);
	record_put(LIMIT_RECORD, key, "%" PRIu64 " %" PRIu64, limit.soft, limit.hard);
	free(key);
	return NULL;
}

void tune_add_limit(struct launch *launch, struct rc_limit limit)
{
	array_for_each(earlier, &launch->limits) {
		if (earlier->resource == limit.resource) {
			*earlier = limit;
			return;
		}
	}
	*array_push(&launch->limits) = limit;
}

void tune_add_default_limits(struct launch *launch)
{
	uint64_t amounts[2];

	for (int resource = 0; resource < RLIM_NLIMITS; resource++) {
		char *key = xasprintf("%d", resource);

		if (record_get_numbers(LIMIT_RECORD, key, amounts, ARRAY_SIZE(amounts)))
			tune_add_limit(launch,
				       (struct rc_limit){ resource, amounts[0], amounts[1] });
		free(key);
	}
}

/* Returns in the child. The parent stays to reap, and ends as the child does. */
static bool fork_and_stay(void)
{
	pid_t child = fork(), ended;
	int status = 0;

	if (child <= 0)
		return !child;
	/* One of these tells propd, by closing, that the program has been executed. */
	syscall(SYS_close_range, STDERR_FILENO + 1, ~0u, 0);
	prctl(PR_SET_NAME, "propd-reaper");
	signal(SIGTERM, SIG_IGN);
	do
		ended = wait(&status);
	while (ended != child && (ended > 0 || errno == EINTR));
	_exit(WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNALLED + WTERMSIG(status));
}

/*
 * Only a child enters a new pid namespace, and the first one is its init, which ordinary signals do
 * not reach. So the program is a grandchild, with pid 2 as on Android.
 */
bool tune_enter_namespaces(const struct launch *launch)
{
	int namespaces = launch->tuning ? launch->tuning->namespaces : 0;

	if (!namespaces)
		return true;
	if (unshare(namespaces) || mount(NULL, "/", NULL, MS_SLAVE | MS_REC, NULL))
		return false;
	return !(namespaces & CLONE_NEWPID) ||
	       (fork_and_stay() && !prctl(PR_SET_PDEATHSIG, (unsigned long)SIGKILL) &&
		!mount("proc", "/proc", "proc", MS_NODEV | MS_NOEXEC | MS_NOSUID, NULL) &&
		fork_and_stay());
}

bool tune_set_limits(const struct launch *launch)
{
	array_for_each(limit, &launch->limits)
		if (setrlimit(limit->resource, &(struct rlimit){ limit->soft, limit->hard }))
			return false;
	return true;
}

static bool set_oom_score(const char *score)
{
	int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);

	return fd >= 0 && write(fd, score, strlen(score)) > 0 && !close(fd);
}

/* A kernel with no block devices has no priorities for them. */
static bool set_io_priority(int priority)
{
	return !syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, priority) || errno == ENOSYS;
}

bool tune_set_priorities(const struct launch *launch)
{
	const struct rc_tuning *tuning = launch->tuning;

	return !tuning ||
	       ((!tuning->has_priority || !setpriority(PRIO_PROCESS, 0, tuning->priority)) &&
		(!tuning->io_priority || set_io_priority(tuning->io_priority)) &&
		(!*tuning->oom_score || set_oom_score(tuning->oom_score)));
}
