// SPDX-License-Identifier: MIT
#include "propd/core/work.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>

#include "propd/core/loop.h"

/* musl's default is too small for libselinux. */
#define STACK_SIZE (1u << 20)

static struct {
	/* Covers every lane too. */
	pthread_mutex_t lock;
	pthread_cond_t added;
	struct list finished;
	struct loop_source bell;
} shared = { .lock = PTHREAD_MUTEX_INITIALIZER,
	     .added = PTHREAD_COND_INITIALIZER,
	     .finished = LIST_EMPTY_AT(shared.finished) };

static void hand_back(struct work *work)
{
	list_remove(&work->link);
	list_append(&shared.finished, &work->link);
}

static void *serve(void *cookie)
{
	struct lane *lane = cookie;
	bool stays = true;

	if (lane->resident)
		pthread_setname_np(pthread_self(), lane->resident);
	while (stays) {
		struct work *work;

		pthread_mutex_lock(&shared.lock);
		while (!(work = list_first(&lane->waiting, struct work)))
			pthread_cond_wait(&shared.added, &shared.lock);
		pthread_mutex_unlock(&shared.lock);

		work->run(work);

		pthread_mutex_lock(&shared.lock);
		hand_back(work);
		stays = lane->has_thread = lane->resident || !list_is_empty(&lane->waiting);
		pthread_mutex_unlock(&shared.lock);
		eventfd_write(shared.bell.fd, 1);
	}
	return NULL;
}

static int start_thread(struct lane *lane)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int error = pthread_attr_init(&attributes);

	if (error)
		return error;
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	error = pthread_create(&thread, &attributes, serve, lane);
	pthread_attr_destroy(&attributes);
	return error;
}

void work_add(struct lane *lane, struct work *work)
{
	pthread_mutex_lock(&shared.lock);
	if (!lane->has_thread)
		list_init(&lane->waiting);
	list_append(&lane->waiting, &work->link);
	work->error = lane->has_thread ? 0 : start_thread(lane);
	lane->has_thread = !work->error;
	if (work->error) {
		hand_back(work);
		eventfd_write(shared.bell.fd, 1);
	}
	pthread_mutex_unlock(&shared.lock);
	pthread_cond_broadcast(&shared.added);
}

/* One a turn of the loop. */
static void on_bell(struct loop_source *source, uint32_t events)
{
	struct work *work;
	eventfd_t count;

	(void)events;
	if (eventfd_read(source->fd, &count))
		return;
	pthread_mutex_lock(&shared.lock);
	work = list_first(&shared.finished, struct work);
	list_remove(&work->link);
	pthread_mutex_unlock(&shared.lock);
	work->done(work);
}

static bool is_finished(const struct lane *lane)
{
	bool finished;

	pthread_mutex_lock(&shared.lock);
	finished = (!lane->has_thread || list_is_empty(&lane->waiting)) &&
		   list_is_empty(&shared.finished);
	pthread_mutex_unlock(&shared.lock);
	return finished;
}

bool work_finish(struct lane *lane, unsigned int timeout_ms)
{
	struct pollfd bell = { .fd = shared.bell.fd, .events = POLLIN };
	uint64_t deadline = loop_now_ms() + timeout_ms;

	while (!is_finished(lane)) {
		uint64_t now = loop_now_ms();

		if (now >= deadline)
			return false;
		poll(&bell, 1, (int)(deadline - now));
		on_bell(&shared.bell, 0);
	}
	return true;
}

int work_open(void)
{
	shared.bell.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE);
	shared.bell.ready = on_bell;
	return shared.bell.fd < 0 ? -errno : loop_add(&shared.bell, EPOLLIN);
}
