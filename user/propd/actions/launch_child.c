// SPDX-License-Identifier: MIT
/*
 * From fork to exec. Another thread may have held any lock at the fork, so there is nothing here
 * but system calls: no allocation, no stdio, no log.
 */
#include <fcntl.h>
#include <grp.h>
#include <linux/capability.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "propd/actions/launch.h"

#define CAPABILITY_BITS 64
#define IOPRIO_WHO_PROCESS 1
/* As a shell reports a death by signal. */
#define EXIT_SIGNALLED 128

static bool write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	return fd >= 0 && write(fd, text, strlen(text) + 1) > 0 && !close(fd);
}

static bool leave_propd(const struct launch *launch)
{
	(void)launch;
	umask(077);
	return setsid() >= 0 && !chdir("/");
}

static bool open_streams(const struct launch *launch)
{
	int input = open(launch->console ?: "/dev/null", O_RDWR | O_CLOEXEC);
	int output = launch->output > 0 ? launch->output : input;

	if (input >= 0 && launch->to_kmsg)
		output = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);
	if (input < 0 || output < 0)
		return false;
	if (launch->console)
		ioctl(input, TIOCSCTTY, 0);
	return dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 &&
	       dup2(output, STDERR_FILENO) >= 0 && (launch->output <= 0 || !close(output));
}

/* Returns in the child. The parent stays to reap, and ends as the child does. */
static bool fork_and_stay(void)
{
	pid_t child = fork(), ended;
	int status = 0;

	if (child <= 0)
		return !child;
	/* One of these tells propd, by closing, that the program has been executed. */
	syscall(__NR_close_range, STDERR_FILENO + 1, ~0u, 0);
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
static bool enter_namespaces(const struct launch *launch)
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

static bool set_limits(const struct launch *launch)
{
	array_for_each(limit, &launch->limits)
		if (setrlimit(limit->resource, &(struct rlimit){ limit->soft, limit->hard }))
			return false;
	return true;
}

/* A kernel with no block devices has no priorities for them. */
static bool set_io_priority(int priority)
{
	return !syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, priority) || errno == ENOSYS;
}

static bool set_priorities(const struct launch *launch)
{
	const struct rc_tuning *tuning = launch->tuning;

	return !tuning ||
	       ((!tuning->has_priority || !setpriority(PRIO_PROCESS, 0, tuning->priority)) &&
		(!tuning->io_priority || set_io_priority(tuning->io_priority)) &&
		(!*tuning->oom_score || write_file("/proc/self/oom_score_adj", tuning->oom_score)));
}

static bool set_label(const struct launch *launch)
{
	return !launch->label || write_file("/proc/thread-self/attr/exec", launch->label);
}

/* The bounding set is what limits root, and what a setuid program could win back. */
static bool bound_capabilities(const struct launch *launch)
{
	if (!launch->has_capabilities)
		return true;
	for (unsigned long number = 0; number < CAPABILITY_BITS; number++)
		if (!(launch->capabilities >> number & 1) && prctl(PR_CAPBSET_READ, number) > 0 &&
		    prctl(PR_CAPBSET_DROP, number))
			return false;
	return !prctl(PR_SET_KEEPCAPS, 1ul);
}

static bool set_identity(const struct launch *launch)
{
	return !setgroups(launch->groups.count, launch->groups.items) &&
	       !setresgid(launch->gid, launch->gid, launch->gid) &&
	       !setresuid(launch->uid, launch->uid, launch->uid);
}

static bool raise_capabilities(const struct launch *launch)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };
	uint32_t low = (uint32_t)launch->capabilities, high = launch->capabilities >> 32;
	struct __user_cap_data_struct sets[] = { { low, low, low }, { high, high, high } };

	if (!launch->has_capabilities)
		return true;
	if (syscall(SYS_capset, &header, sets))
		return false;
	for (unsigned long number = 0; number < CAPABILITY_BITS; number++)
		if (launch->capabilities >> number & 1 &&
		    prctl(PR_CAP_AMBIENT, (unsigned long)PR_CAP_AMBIENT_RAISE, number, 0ul, 0ul))
			return false;
	return true;
}

static bool execute(const struct launch *launch)
{
	return !execve(launch->argv[0], launch->argv, launch->environment.items);
}

static const struct {
	bool (*take)(const struct launch *launch);
	const char *failure;
} steps[] = {
	{ leave_propd, "cannot set the process up" },
	{ open_streams, "cannot open its standard streams" },
	{ enter_namespaces, "cannot enter the namespaces" },
	{ set_priorities, "cannot set the priorities" },
	{ set_label, "cannot take the SELinux label" },
	{ set_limits, "cannot set the limits" },
	{ bound_capabilities, "cannot drop capabilities" },
	{ set_identity, "cannot take the user and groups" },
	{ raise_capabilities, "cannot keep the capabilities" },
	{ execute, "cannot execute the program" },
};

static const char *run(const void *launch)
{
	size_t step = 0;

	while (steps[step].take(launch))
		step++;
	return steps[step].failure;
}

const char *launch_fork(const struct launch *launch, struct process *process)
{
	return process_fork(process,
			    &(struct program){ run, launch, launch->fds.items, launch->fds.count });
}
