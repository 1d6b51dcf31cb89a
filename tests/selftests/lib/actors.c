// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "actors.h"
#include "support.h"

#define SELINUX "/sys/fs/selinux/"

struct errand {
	int (*function)(const char *first, const char *second);
	char first[256];
	char second[256];
};

static int root_socket = -1;

int enter_domain(const char *domain)
{
	const char *context = format("u:r:%s%s", domain, strchr(domain, ':') ? "" : ":s0");

	must(!write_file("/proc/self/attr/current", context));
	return 0;
}

int become(struct actor actor)
{
	if (actor.domain)
		enter_domain(actor.domain);
	if (actor.uid) {
		must(!setgroups(0, NULL) && !setgid(actor.uid) && !setuid(actor.uid));
		/* Otherwise /proc/self would belong to root from here on. */
		must(!prctl(PR_SET_DUMPABLE, 1));
	}
	return 0;
}

/* The caller is uid 0 there, with every capability. */
int enter_user_namespace(void)
{
	const char *map = format("0 %u 1", geteuid());

	must(!unshare(CLONE_NEWUSER) && !write_file("/proc/self/uid_map", map));
	return 0;
}

struct child fork_as(struct actor actor)
{
	struct child child = { .result = shared_memory(sizeof(int)) };

	child.pid = fork();
	must(child.pid >= 0);
	if (!child.pid) {
		become(actor);
		must(!prctl(PR_SET_PDEATHSIG, SIGKILL));
	}
	return child;
}

void end_child(struct child child, int result)
{
	*child.result = result;
	_exit(0);
}

int result_of(struct child child)
{
	int status, result;

	while (waitpid(child.pid, &status, 0) != child.pid)
		must(errno == EINTR);
	must(WIFSIGNALED(status) || !WEXITSTATUS(status));
	result = WIFSIGNALED(status) ? KILLED_BY(WTERMSIG(status)) : *child.result;
	munmap(child.result, sizeof(int));
	return result;
}

int kill_child(struct child child)
{
	kill(child.pid, SIGKILL);
	return result_of(child);
}

bool is_running(struct child child)
{
	siginfo_t info = {};

	must(!waitid(P_PID, child.pid, &info, WEXITED | WNOHANG | WNOWAIT));
	return !info.si_pid;
}

/* The call's number differs by architecture, but its second argument is the command. */
static bool sleeps_in_ioctl(struct child child)
{
	const char *call = read_file(format("/proc/%d/syscall", child.pid));

	must(is_running(child));
	call = strchr(call, ' ');
	call = call ? strchr(call + 1, ' ') : NULL;
	return call && strtoull(call, NULL, 16) >> 8 == 0xbb;
}

struct child sleeping(struct child child)
{
	await(sleeps_in_ioctl(child));
	return child;
}

static _Noreturn void run_errands(int socket)
{
	struct errand errand;

	while (read(socket, &errand, sizeof(errand)) == sizeof(errand)) {
		int result = errand.function(errand.first, errand.second);

		must(write(socket, &result, sizeof(result)) == sizeof(result));
	}
	_exit(0);
}

void become_with_root_at_hand(struct actor actor)
{
	int ends[2];
	pid_t pid;

	must(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends));
	pid = fork();
	must(pid >= 0);
	close(ends[pid ? 0 : 1]);
	if (!pid)
		run_errands(ends[0]);
	root_socket = ends[1];
	become(actor);
}

int by_root(int (*function)(const char *, const char *), const char *first, const char *second)
{
	struct errand errand = { .function = function };
	int result;

	must(strlen(first) < sizeof(errand.first) && strlen(second) < sizeof(errand.second));
	strcpy(errand.first, first);
	strcpy(errand.second, second);
	must(write(root_socket, &errand, sizeof(errand)) == sizeof(errand));
	must(read(root_socket, &result, sizeof(result)) == sizeof(result));
	return result;
}

int set_boolean(const char *name, const char *value)
{
	return write_file(format(SELINUX "booleans/%s", name), value) ?:
		       write_file(SELINUX "commit_pending_bools", "1");
}

int load_policy(const char *path, const char *unused)
{
	int from = open(path, O_RDONLY), to = open(SELINUX "load", O_WRONLY);
	struct stat status;
	void *policy;
	int written;

	(void)unused;
	must(from >= 0 && to >= 0 && !fstat(from, &status));
	policy = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, from, 0);
	must(policy != MAP_FAILED);
	written = or_errno(write(to, policy, status.st_size));
	munmap(policy, status.st_size);
	close(from);
	close(to);
	return written < 0 ? written : 0;
}
