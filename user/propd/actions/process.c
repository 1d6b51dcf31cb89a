// SPDX-License-Identifier: MIT
#include "propd/actions/process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/path.h"

/* In /proc/PID/stat, counted from the end of the name. */
#define START_TIME_FIELD 20

/* Returns 0 or a negative errno. */
static int read_start_time(pid_t pid, uint64_t *start_time)
{
	char *path = xasprintf("/proc/%d/stat", pid);
	struct buffer line = {};
	struct diag quiet = {};
	int error = file_read(path, 0, &line, NULL, &quiet);
	const char *at = strrchr(buffer_string(&line), ')');

	for (int field = 0; at && field < START_TIME_FIELD; field++)
		at = strchr(at + 1, ' ');
	*start_time = at ? strtoull(at, NULL, 10) : 0;
	buffer_free(&line);
	free(path);
	return error;
}

static void close_source(struct loop_source *source)
{
	loop_remove(source);
	close(source->fd);
}

/*
 * The channel closes at the exec. We never block on it: once the child has taken another user's
 * id, that user can stop it.
 */
static void end_start(struct process *process)
{
	struct launch_failure failure;

	if (recv(process->channel.fd, &failure, sizeof(failure), MSG_DONTWAIT) == sizeof(failure))
		snprintf(process->failure, sizeof(process->failure), "%s: %s", failure.step,
			 strerror(failure.error));
	close_source(&process->channel);
	process->starting = false;
	if (process->started)
		process->started(process, *process->failure ? process->failure : NULL);
}

static void on_channel(struct loop_source *source, uint32_t events)
{
	(void)events;
	end_start(container_of(source, struct process, channel));
}

static void on_pidfd(struct loop_source *source, uint32_t events)
{
	struct process *process = container_of(source, struct process, pidfd);
	char fault[sizeof(process->failure)] = "";
	int status = 0;

	(void)events;
	if (process->starting)
		end_start(process);
	/* Before the reaping, while the number cannot be anyone else's. */
	if (process->sweep)
		process_kill(process);
	waitpid(process->pid, &status, WNOHANG);
	close_source(source);
	process->pid = 0;

	if (*process->failure)
		memcpy(fault, process->failure, sizeof(fault));
	else if (WIFSIGNALED(status))
		snprintf(fault, sizeof(fault), "killed by signal %d", WTERMSIG(status));
	else if (WEXITSTATUS(status))
		snprintf(fault, sizeof(fault), "exited with status %d", WEXITSTATUS(status));
	process->exited(process, *fault ? fault : NULL);
}

/* Returns 0 or a negative errno. */
static int watch(struct process *process, pid_t pid)
{
	int error;

	process->pidfd = (struct loop_source){ (int)syscall(SYS_pidfd_open, pid, 0), on_pidfd };
	if (process->pidfd.fd < 0)
		return -errno;
	error = loop_add(&process->pidfd, EPOLLIN);
	if (error)
		close(process->pidfd.fd);
	process->failure[0] = '\0';
	return error;
}

const char *process_fork(struct process *process, const struct launch *launch)
{
	int ends[2];
	int error;
	pid_t pid;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return fault_of(-1);
	pid = fork();
	if (!pid) {
		close(ends[0]);
		launch_in_child(launch, ends[1]);
	}
	error = pid < 0 ? -errno : 0;
	close(ends[1]);

	process->channel = (struct loop_source){ ends[0], on_channel };
	error = error ?: read_start_time(pid, &process->start_time);
	error = error ?: loop_add(&process->channel, EPOLLIN);
	error = error ?: watch(process, pid);
	if (error) {
		close_source(&process->channel);
		if (pid > 0 && !kill(pid, SIGKILL))
			waitpid(pid, NULL, 0);
		return strerror(-error);
	}
	process->pid = pid;
	process->starting = true;
	return NULL;
}

void process_release(struct process *process)
{
	send(process->channel.fd, "", 1, MSG_NOSIGNAL);
}

bool process_adopt(struct process *process, pid_t pid, uint64_t start_time)
{
	uint64_t found;
	int error;

	/* The descriptor first: if the start time then matches, it is of that same process. */
	if (pid <= 1 || watch(process, pid))
		return false;
	error = read_start_time(pid, &found);
	if (error == -EACCES) {
		log_warning("may not read /proc/%d/stat; taking the process to be ours", pid);
	} else if (error || found != start_time) {
		close_source(&process->pidfd);
		return false;
	}
	process->pid = pid;
	process->start_time = start_time;
	return true;
}

void process_kill(struct process *process)
{
	/* A child that has not got as far as setsid() has no group yet. */
	if (syscall(SYS_pidfd_send_signal, process->pidfd.fd, SIGKILL, NULL, 0) && errno != ESRCH)
		log_error("cannot kill process %d: %m", process->pid);
	kill(-process->pid, SIGKILL);
}
