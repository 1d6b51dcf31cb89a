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

#include "propd/actions/launch.h"
#include "propd/actions/tune.h"

#define CAPABILITY_BITS 64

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

static bool set_label(const struct launch *launch)
{
	int fd;

	if (!launch->label)
		return true;
	fd = open("/proc/thread-self/attr/exec", O_WRONLY | O_CLOEXEC);
	return fd >= 0 && write(fd, launch->label, strlen(launch->label) + 1) > 0;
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
	{ tune_enter_namespaces, "cannot enter the namespaces" },
	{ tune_set_priorities, "cannot set the priorities" },
	{ set_label, "cannot take the SELinux label" },
	{ tune_set_limits, "cannot set the limits" },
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
