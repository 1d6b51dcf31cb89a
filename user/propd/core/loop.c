// SPDX-License-Identifier: MIT
#include "propd/core/loop.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "propd/core/log.h"

typedef void (*signal_fn)(void);

static struct {
	int epoll_fd;
	struct loop_source signals;
	signal_fn handlers[NSIG];
	/* Soonest first. */
	struct loop_timer *timers;
	uint64_t turn;
	bool quitting;
	int status;
} loop;

uint64_t loop_now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ull + now.tv_nsec / 1000000;
}

static int control(int operation, struct loop_source *source, uint32_t events)
{
	struct epoll_event event = { .events = events, .data.ptr = source };

	return epoll_ctl(loop.epoll_fd, operation, source->fd, &event) ? -errno : 0;
}

int loop_add(struct loop_source *source, uint32_t events)
{
	return control(EPOLL_CTL_ADD, source, events);
}

int loop_modify(struct loop_source *source, uint32_t events)
{
	return control(EPOLL_CTL_MOD, source, events);
}

void loop_remove(struct loop_source *source)
{
	control(EPOLL_CTL_DEL, source, 0);
}

bool loop_timer_is_running(const struct loop_timer *timer)
{
	return timer->link;
}

void loop_timer_stop(struct loop_timer *timer)
{
	if (!timer->link)
		return;
	*timer->link = timer->next;
	if (timer->next)
		timer->next->link = timer->link;
	timer->link = NULL;
}

void loop_timer_start(struct loop_timer *timer, uint64_t delay_ms)
{
	struct loop_timer **link = &loop.timers;

	loop_timer_stop(timer);
	timer->deadline_ms = loop_now_ms() + delay_ms;
	timer->turn = loop.turn;
	while (*link && (*link)->deadline_ms <= timer->deadline_ms)
		link = &(*link)->next;

	timer->next = *link;
	if (timer->next)
		timer->next->link = &timer->next;
	timer->link = link;
	*link = timer;
}

/* A timer that one of these starts waits for the next turn, so descriptors get theirs. */
static void run_timers(void)
{
	uint64_t now = loop.timers ? loop_now_ms() : 0;

	loop.turn++;
	while (loop.timers && loop.timers->deadline_ms <= now && loop.timers->turn != loop.turn) {
		struct loop_timer *timer = loop.timers;

		loop_timer_stop(timer);
		timer->expired(timer);
	}
}

static int sleep_ms(void)
{
	uint64_t now, left;

	if (!loop.timers)
		return -1;
	now = loop_now_ms();
	left = loop.timers->deadline_ms > now ? loop.timers->deadline_ms - now : 0;
	return left > INT_MAX ? INT_MAX : (int)left;
}

void loop_on_signal(int number, void (*handler)(void))
{
	loop.handlers[number] = handler;
}

static void take_signal(struct loop_source *source, uint32_t events)
{
	struct signalfd_siginfo info;

	(void)events;
	if (read(source->fd, &info, sizeof(info)) == sizeof(info) && loop.handlers[info.ssi_signo])
		loop.handlers[info.ssi_signo]();
}

int loop_open(void)
{
	static const int numbers[] = { SIGCHLD, SIGHUP, SIGINT, SIGPIPE, SIGTERM };
	sigset_t mask;

	sigemptyset(&mask);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaddset(&mask, numbers[i]);
	sigprocmask(SIG_BLOCK, &mask, NULL);
	/* A parent may have left it ignored, and the kernel would then reap our children. */
	signal(SIGCHLD, SIG_DFL);

	loop.epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (loop.epoll_fd < 0)
		return -errno;
	loop.signals.fd = signalfd(-1, &mask, SFD_CLOEXEC | SFD_NONBLOCK);
	loop.signals.ready = take_signal;
	return loop.signals.fd < 0 ? -errno : loop_add(&loop.signals, EPOLLIN);
}

void loop_quit(int status)
{
	loop.quitting = true;
	loop.status = status;
}

bool loop_turn(void)
{
	/* One at a time, so that none is stale. epoll serves the ready ones in turn. */
	struct epoll_event event;
	int count;

	if (loop.quitting)
		return false;
	count = epoll_wait(loop.epoll_fd, &event, 1, sleep_ms());
	if (count < 0 && errno != EINTR) {
		log_error("cannot wait for events: %m");
		loop_quit(EXIT_FAILURE);
		return false;
	}
	if (count > 0) {
		struct loop_source *source = event.data.ptr;

		source->ready(source, event.events);
	}
	run_timers();
	return true;
}

int loop_run(void)
{
	while (loop_turn())
		continue;
	return loop.status;
}
