// SPDX-License-Identifier: MIT
#include "propd/relabel.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "parse/props.h"
#include "propd/log.h"
#include "propd/loop.h"
#include "propd/restorecon.h"

#define WAITING_MAX 64

static struct strings waiting;
static pid_t child;
/* A pipe that only the child holds open, so that it tells of the child's end. */
static struct loop_source child_pipe;

static _Noreturn void run_child(const char *path, int pipe_fd)
{
	const int kept_fd = STDERR_FILENO + 1;
	int error;

	/* The daemon's roles must not outlive it here, or the next one could not take them. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(pipe_fd, kept_fd);
	closefrom(kept_fd + 1);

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
		pid_t pid = fork();

		if (!pid)
			run_child(path, ends[1]);
		if (pid > 0)
			child = pid;
		else
			error = -errno;
	}
	close(ends[1]);
	if (error) {
		loop_remove(&child_pipe);
		close(ends[0]);
	}
	return error;
}

static void start_next(void)
{
	while (!child && waiting.count) {
		char *path = waiting.items[0];
		int error = start_child(path);

		if (error)
			log_error(PROPS_RESTORECON " failed: %s", strerror(-error));
		memmove((void *)waiting.items, (void *)(waiting.items + 1),
			waiting.count-- * sizeof(char *));
		free(path);
	}
}

static void on_child_end(struct loop_source *source, uint32_t events)
{
	(void)events;
	loop_remove(source);
	close(source->fd);
	/* The handler of SIGCHLD may have been first. */
	waitpid(child, NULL, 0);
	child = 0;
	start_next();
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
	start_next();
}

void relabel_report(struct buffer *report)
{
	if (child)
		buffer_printf(report, "trees to relabel: %zu\n", waiting.count + 1);
}
