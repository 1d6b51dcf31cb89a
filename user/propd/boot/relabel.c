// SPDX-License-Identifier: MIT
#include "propd/boot/relabel.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "parse/props/props.h"
#include "propd/boot/restorecon.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"

#define WAITING_MAX 64
#define RETRY_MS 100

static struct strings waiting;
static pid_t child;
/* A pipe that only the child holds open, so that it tells of the child's end. */
static struct loop_source child_pipe;

static _Noreturn void run_child(const char *path, int pipe_fd)
{
	const int kept_fd = STDERR_FILENO + 1;
	sigset_t none;
	int error;

	/* The daemon's roles must not outlive it here, or the next one could not take them. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(pipe_fd, kept_fd);
	closefrom(kept_fd + 1);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);

	error = restorecon(path, true);
	if (error)
		log_error(PROPS_RESTORECON " failed: %s", strerror(-error));
	else
		log_info(PROPS_RESTORECON " is done");
	_exit(error ? EXIT_FAILURE : EXIT_SUCCESS);
}

static void on_child_end(struct loop_source *source, uint32_t events);

static int start_child(const char *path)
{
	int ends[2], error;

	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	child_pipe = (struct loop_source){ ends[0], on_child_end };
	error = loop_add(&child_pipe, EPOLLIN);
	if (!error) {
		pid_t pid = restorecon_fork();

		if (!pid)
			run_child(path, ends[1]);
		if (pid > 0)
			child = pid;
		else
			error = pid;
	}
	close(ends[1]);
	if (error) {
		loop_remove(&child_pipe);
		close(ends[0]);
	}
	return error;
}

static void start_next(struct loop_timer *timer)
{
	while (!child && waiting.count) {
		int error = start_child(waiting.items[0]);

		if (error == -EBUSY) {
			loop_timer_start(timer, RETRY_MS);
			return;
		}
		if (error)
			log_error(PROPS_RESTORECON " failed: %s", strerror(-error));
		strings_drop_first(&waiting);
	}
}

static struct loop_timer retry = { .expired = start_next };

static void on_child_end(struct loop_source *source, uint32_t events)
{
	int status;

	(void)events;
	loop_remove(source);
	close(source->fd);
	if (waitpid(child, &status, 0) > 0 && WIFSIGNALED(status))
		log_error(PROPS_RESTORECON " failed: killed by signal %d", WTERMSIG(status));
	child = 0;
	start_next(&retry);
}

void relabel_request(const char *path)
{
	array_for_each(other, &waiting)
		if (!strcmp(*other, path))
			return;
	if (*path != '/')
		log_error(PROPS_RESTORECON " needs an absolute path");
	else if (waiting.count == WAITING_MAX)
		log_error(PROPS_RESTORECON " is ignored, as %d trees are waiting", WAITING_MAX);
	else
		strings_add(&waiting, path);
	start_next(&retry);
}

void relabel_report(struct buffer *report)
{
	size_t count = waiting.count + !!child;

	if (count)
		buffer_printf(report, "trees to relabel: %zu\n", count);
}
