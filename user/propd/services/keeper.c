// SPDX-License-Identifier: MIT
#include "propd/services/keeper.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "parse/file.h"
#include "propd/core/loop.h"
#include "propd/core/path.h"
#include "propd/core/process.h"
#include "util/map.h"

/* Of each of a service's two files. */
#define FILE_SIZE (16 << 10)
#define CHUNK_SIZE 4096

struct pipe {
	struct loop_source source;
	char *new;
	char *old;
};

static struct map pipes;

/* What does not fit on the disk is dropped: the pipe must be emptied all the same. */
static void on_output(struct loop_source *source, uint32_t events)
{
	const struct pipe *pipe = container_of(source, struct pipe, source);
	char bytes[CHUNK_SIZE];
	ssize_t len = read(source->fd, bytes, sizeof(bytes));
	struct stat status;
	int fd;

	(void)events;
	if (len <= 0)
		return;
	if (!stat(pipe->new, &status) && status.st_size + len > FILE_SIZE &&
	    rename(pipe->new, pipe->old))
		return;
	fd = open(pipe->new, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd >= 0) {
		write_all(fd, bytes, len);
		close(fd);
	}
}

/* Opened for writing too, so that it has no end between two runs. */
static void add_pipe(const char *path)
{
	int len = (int)(strlen(path) - strlen(KEEPER_PIPE));
	int fd = open(path, O_RDWR | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
	struct pipe *pipe;

	if (fd < 0)
		return;
	pipe = xcalloc(1, sizeof(*pipe));
	*pipe = (struct pipe){ { fd, on_output },
			       xasprintf("%.*s" KEEPER_NEW, len, path),
			       xasprintf("%.*s" KEEPER_OLD, len, path) };
	map_put(&pipes, path, pipe);
	loop_add(&pipe->source, EPOLLIN);
}

static void find_pipes(void)
{
	struct strings paths = {};

	file_list(".", KEEPER_PIPE, &paths, &(struct diag){});
	array_for_each(path, &paths)
		if (!map_get(&pipes, *path))
			add_pipe(*path);
	strings_free(&paths);
}

static void quit(void)
{
	loop_quit(EXIT_SUCCESS);
}

int keeper_run(const char *directory)
{
	prctl(PR_SET_NAME, "propd-log");
	signal(SIGXFSZ, SIG_IGN);
	process_raise_limit();
	if (chdir(directory) || loop_open())
		return EXIT_FAILURE;
	loop_on_signal(SIGTERM, quit);
	loop_on_signal(KEEPER_SIGNAL, find_pipes);
	find_pipes();
	return loop_run();
}
