// SPDX-License-Identifier: MIT
#include "android/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"

#define STACK_SIZE (256u << 10)

/* A pipe that carries the address of each worker that has finished. */
static struct loop_source finished;
static int finish_fd;

static void *run(void *argument)
{
	struct worker *worker = argument;

	worker->run(worker);
	if (write(finish_fd, (void *)&argument, sizeof(argument)) < 0)
		log_error("cannot finish a request from the socket: %m");
	return NULL;
}

static void on_finished(struct loop_source *source, uint32_t events)
{
	void *worker;

	(void)events;
	if (read(source->fd, (void *)&worker, sizeof(worker)) == sizeof(worker))
		((struct worker *)worker)->done(worker);
}

int workers_start(void)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	finished = (struct loop_source){ ends[0], on_finished };
	finish_fd = ends[1];
	return loop_add(&finished, EPOLLIN);
}

int worker_spawn(struct worker *worker)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int error = pthread_attr_init(&attributes);

	if (error)
		return -error;
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	error = pthread_create(&thread, &attributes, run, worker);
	pthread_attr_destroy(&attributes);
	return -error;
}
