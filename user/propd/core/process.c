// SPDX-License-Identifier: MIT
#include "propd/core/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/path.h"
#include "propd/core/record.h"

/* In /proc/PID/stat, counted from the end of the name. */
#define START_TIME_FIELD 20
#define EXIT_NOT_RUN 127
/* Lower numbers are left for the descriptors that programs are given, which may use select(). */
#define OWN_FD_MIN 256

/* What the child writes to its channel if it cannot go on. */
struct failure {
	char step[96];
	int error;
};

static struct rlimit first_limit;

void process_raise_limit(void)
{
	if (!getrlimit(RLIMIT_NOFILE, &first_limit))
		setrlimit(RLIMIT_NOFILE,
			  &(struct rlimit){ first_limit.rlim_max, first_limit.rlim_max });
}

int process_keep_fd(int fd)
{
	int moved = fd < 0 ? fd : fcntl(fd, F_DUPFD_CLOEXEC, OWN_FD_MIN);

	if (moved < 0)
		return fd;
	close(fd);
	return moved;
}

static int next_kept_fd(const struct program *program, int gate, int channel, int from)
{
	const int own[] = { gate, channel, record_fd() };
	int next = -1;

	for (size_t i = 0; i < ARRAY_SIZE(own) + program->fd_count; i++) {
		int fd = i < ARRAY_SIZE(own) ? own[i] : program->fds[i - ARRAY_SIZE(own)];

		if (fd >= from && (next < 0 || fd < next))
			next = fd;
	}
	return next;
}

static _Noreturn void be_child(const struct program *program, int gate, int channel)
{
	const struct sigaction action = { .sa_handler = SIG_DFL };
	int from = STDERR_FILENO + 1;
	struct failure failure = {};
	sigset_t none;
	char go;

	/* Our copies would keep propd's roles taken. */
	for (int kept; (kept = next_kept_fd(program, gate, channel, from)) >= 0; from = kept + 1)
		if (kept > from)
			syscall(__NR_close_range, from, kept - 1, 0);
	syscall(__NR_close_range, from, ~0u, 0);
	if (read(gate, &go, sizeof(go)) != sizeof(go) && !record_committed_since_fork())
		_exit(EXIT_NOT_RUN);

	for (size_t i = 0; i < program->fd_count; i++)
		fcntl(program->fds[i], F_SETFD, 0);
	for (int number = 1; number < NSIG; number++)
		sigaction(number, &action, NULL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (first_limit.rlim_max)
		setrlimit(RLIMIT_NOFILE, &first_limit);

	strncpy(failure.step, program->run(program->cookie), sizeof(failure.step) - 1);
	failure.error = errno;
	(void)!write(channel, &failure, sizeof(failure));
	_exit(EXIT_NOT_RUN);
}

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
	struct failure failure;

	if (read(process->channel.fd, &failure, sizeof(failure)) == sizeof(failure))
		snprintf(process->failure, sizeof(process->failure), "%.*s%s%s",
			 (int)sizeof(failure.step), failure.step, failure.error ? ": " : "",
			 failure.error ? strerror(failure.error) : "");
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

static void kill_now(void *cookie)
{
	const struct process *process = cookie;

	/* A child that has not got as far as setsid() has no group yet. */
	if (syscall(SYS_pidfd_send_signal, process->pidfd.fd, SIGKILL, NULL, 0) && errno != ESRCH)
		log_error("cannot kill process %d: %m", process->pid);
	kill(-process->pid, SIGKILL);
}

static void on_pidfd(struct loop_source *source, uint32_t events)
{
	struct process *process = container_of(source, struct process, pidfd);
	char fault[sizeof(process->failure)] = "";
	int status = 0;

	(void)events;
	if (process->starting)
		end_start(process);
	/* No effect may be left that refers to this process. */
	record_commit();
	/* Before the reaping, while the number cannot be anyone else's. */
	if (process->sweep)
		kill_now(process);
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

	process->pidfd =
		(struct loop_source){ process_keep_fd((int)syscall(SYS_pidfd_open, pid, 0)),
				      on_pidfd };
	if (process->pidfd.fd < 0)
		return -errno;
	error = loop_add(&process->pidfd, EPOLLIN);
	if (error)
		close(process->pidfd.fd);
	process->failure[0] = '\0';
	return error;
}

static void release(void *cookie)
{
	const struct process *process = cookie;

	(void)!write(process->gate, "", 1);
	close(process->gate);
}

/* Pipes, since a small kernel has no sockets. */
const char *process_fork(struct process *process, const struct program *program)
{
	int gate[2], channel[2];
	int error;
	pid_t pid;

	if (pipe2(gate, O_CLOEXEC))
		return fault_of(-1);
	if (pipe2(channel, O_CLOEXEC | O_NONBLOCK)) {
		error = errno;
		close(gate[0]);
		close(gate[1]);
		return strerror(error);
	}
	pid = fork();
	if (!pid)
		be_child(program, gate[0], channel[1]);
	error = pid < 0 ? -errno : 0;
	close(gate[0]);
	close(channel[1]);

	process->gate = process_keep_fd(gate[1]);
	process->channel = (struct loop_source){ process_keep_fd(channel[0]), on_channel };
	error = error ?: read_start_time(pid, &process->start_time);
	error = error ?: loop_add(&process->channel, EPOLLIN);
	error = error ?: watch(process, pid);
	if (error) {
		close(process->gate);
		close_source(&process->channel);
		if (pid > 0 && !kill(pid, SIGKILL))
			waitpid(pid, NULL, 0);
		return strerror(-error);
	}
	process->pid = pid;
	process->starting = true;
	process->adopted = false;
	record_then(release, process);
	return NULL;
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
	process->adopted = true;
	return true;
}

void process_kill(struct process *process)
{
	record_then(kill_now, process);
}

static void terminate_now(void *cookie)
{
	const struct process *process = cookie;

	kill(-process->pid, SIGTERM);
}

void process_terminate(struct process *process)
{
	record_then(terminate_now, process);
}
