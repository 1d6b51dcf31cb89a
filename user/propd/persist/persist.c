// SPDX-License-Identifier: MIT
/* The saver's thread: it sleeps until there is a change, a mount, a request or a retry to make. */
#include "propd/persist/persist.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <time.h>

#include "propd/boot/props.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/persist/saver.h"

#define RETRY_FIRST_MS 500
#define RETRY_LAST_MS 30000
#define STOP_TIMEOUT_S 10

enum {
	WAKE_CHANGE,
	WAKE_MOUNT,
	WAKE_LOAD,
	WAKE_STOP,
	WAKE_COUNT
};

struct retry {
	uint64_t due_ms; /* 0 while nothing has failed */
	unsigned int delay_ms;
};

static struct {
	pthread_t thread;
	struct pollfd wakers[WAKE_COUNT];
	/* The thread signals here that a load is done, or that it is broken. */
	struct loop_source finished;
	atomic_bool broken;
	void (*done)(void *cookie);
	void *cookie;
} persist;

static void plan_retry(struct retry *retry, enum saver_result result)
{
	if (retry->due_ms)
		return;
	if (result == SAVER_SAVED) {
		retry->delay_ms = RETRY_FIRST_MS;
	} else if (result == SAVER_FAILED) {
		retry->due_ms = loop_now_ms() + retry->delay_ms;
		retry->delay_ms *= 2;
		if (retry->delay_ms > RETRY_LAST_MS)
			retry->delay_ms = RETRY_LAST_MS;
	}
}

/* Returns the time-out for poll(). */
static int time_to_retry(const struct retry *retry)
{
	uint64_t now;

	if (!retry->due_ms)
		return -1;
	now = loop_now_ms();
	return retry->due_ms > now ? (int)(retry->due_ms - now) : 0;
}

static void retry_now(struct retry *retry)
{
	int error = sysprops_request(SYSPROPS_REQUEST_RETRY, NULL, 0, NULL);

	if (error)
		log_error("cannot retry saving: %s", sysprops_strerror(error));
	retry->due_ms = 0;
}

static bool take_signal(const struct pollfd *waker)
{
	eventfd_t count;

	return waker->revents && !eventfd_read(waker->fd, &count);
}

static void *run(void *unused)
{
	struct retry retry = { .delay_ms = RETRY_FIRST_MS };
	struct pollfd *wakers = persist.wakers;
	enum saver_result result = SAVER_IDLE;
	bool more = false;

	while (result != SAVER_BROKEN && (more || !wakers[WAKE_STOP].revents)) {
		bool asked, hastened;

		if (poll(wakers, WAKE_COUNT, more ? 0 : time_to_retry(&retry)) < 0)
			continue;
		asked = take_signal(&wakers[WAKE_LOAD]);
		if (asked || wakers[WAKE_MOUNT].revents)
			saver_load(asked);
		if (asked)
			eventfd_write(persist.finished.fd, 1);

		/* A mount may have brought the disk, or made it writable. */
		hastened = asked || wakers[WAKE_MOUNT].revents || wakers[WAKE_STOP].revents;
		if (retry.due_ms && ((hastened && !more) || !time_to_retry(&retry)))
			retry_now(&retry);

		result = saver_save(&more);
		plan_retry(&retry, result);
	}
	if (result == SAVER_BROKEN) {
		persist.broken = true;
		eventfd_write(persist.finished.fd, 1);
	}
	return unused;
}

static void on_finished(struct loop_source *source, uint32_t events)
{
	eventfd_t count;

	(void)events;
	if (eventfd_read(source->fd, &count))
		return;
	if (persist.broken)
		loop_quit(EXIT_FAILURE);
	else
		persist.done(persist.cookie);
}

void persist_load(void (*done)(void *cookie), void *cookie)
{
	props_load_local();
	persist.done = done;
	persist.cookie = cookie;
	eventfd_write(persist.wakers[WAKE_LOAD].fd, 1);
}

static int open_wakers(const struct propd *propd)
{
	struct pollfd *wakers = persist.wakers;
	int *const signals[] = { &wakers[WAKE_LOAD].fd, &wakers[WAKE_STOP].fd,
				 &persist.finished.fd };

	for (size_t i = 0; i < WAKE_COUNT; i++)
		wakers[i].events = i == WAKE_MOUNT ? POLLPRI : POLLIN;
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		*signals[i] = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
		if (*signals[i] < 0)
			return -errno;
	}

	wakers[WAKE_MOUNT].fd = open("/proc/self/mounts", O_RDONLY | O_CLOEXEC);
	if (wakers[WAKE_MOUNT].fd < 0)
		log_warning("/proc/self/mounts: %m; a mount will go unnoticed until the next save");

	wakers[WAKE_CHANGE].fd = saver_open(propd);
	persist.finished.ready = on_finished;
	return wakers[WAKE_CHANGE].fd < 0 ? wakers[WAKE_CHANGE].fd :
					    loop_add(&persist.finished, EPOLLIN);
}

int persist_start(const struct propd *propd)
{
	int error = open_wakers(propd);

	if (!error) {
		saver_load(true);
		error = -pthread_create(&persist.thread, NULL, run, NULL);
	}
	if (error)
		log_error("cannot start saving: %s", strerror(-error));
	else
		pthread_setname_np(persist.thread, "propd-saver");
	return error;
}

void persist_stop(void)
{
	struct timespec deadline;

	eventfd_write(persist.wakers[WAKE_STOP].fd, 1);
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += STOP_TIMEOUT_S;
	if (pthread_timedjoin_np(persist.thread, NULL, &deadline))
		log_warning("stopping with values unsaved; the next propd will save them");
}

void persist_report(struct buffer *report)
{
	saver_report(report);
}
