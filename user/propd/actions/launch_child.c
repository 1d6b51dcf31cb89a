// SPDX-License-Identifier: MIT
/*
 * From fork to exec. Another thread may have held any lock at the fork, so there is nothing here
 * but system calls: no allocation, no stdio, no log.
 */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/capability.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "propd/actions/launch.h"

#define EXIT_NOT_RUN 127
#define CAPABILITY_BITS 64

static int next_kept_fd(const struct launch *launch, int channel, int from)
{
	int next = channel >= from ? channel : -1;

	array_for_each(fd, &launch->fds)
		if (*fd >= from && (next < 0 || *fd < next))
			next = *fd;
	return next;
}

/* Our copies would keep propd's roles taken and its clients' connections open. */
static void close_other_fds(const struct launch *launch, int channel)
{
	int from = STDERR_FILENO + 1;

	for (int kept; (kept = next_kept_fd(launch, channel, from)) >= 0; from = kept + 1)
		if (kept > from)
			syscall(SYS_close_range, from, kept - 1, 0);
	syscall(SYS_close_range, from, ~0u, 0);
}

static bool leave_propd(const struct launch *launch)
{
	const struct sigaction action = { .sa_handler = SIG_DFL };
	int null = open("/dev/null", O_RDWR | O_CLOEXEC);
	sigset_t none;

	for (int number = 1; number < NSIG; number++)
		sigaction(number, &action, NULL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	umask(077);

	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (null < 0 || dup2(null, fd) < 0)
			return false;
	array_for_each(fd, &launch->fds)
		if (fcntl(*fd, F_SETFD, 0))
			return false;
	return setsid() >= 0 && !chdir("/");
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
	{ set_label, "cannot take the SELinux label" },
	{ bound_capabilities, "cannot drop capabilities" },
	{ set_identity, "cannot take the user and groups" },
	{ raise_capabilities, "cannot keep the capabilities" },
	{ execute, "cannot execute the program" },
};

_Noreturn void launch_in_child(const struct launch *launch, int channel)
{
	struct launch_failure failure;
	size_t step = 0;
	char go;

	close_other_fds(launch, channel);
	if (read(channel, &go, sizeof(go)) != sizeof(go))
		_exit(EXIT_NOT_RUN);
	while (steps[step].take(launch))
		step++;

	failure = (struct launch_failure){ steps[step].failure, errno };
	(void)!write(channel, &failure, sizeof(failure));
	_exit(EXIT_NOT_RUN);
}
