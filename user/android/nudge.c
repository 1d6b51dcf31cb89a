// SPDX-License-Identifier: MIT
#include "android/nudge.h"

#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define PERIOD_NS 1000000

/* glibc has the member, but long lacked its name. */
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

static timer_t timer;

static void do_nothing(int number)
{
	(void)number;
}

int nudge_start(void)
{
	struct sigaction action = { .sa_handler = do_nothing, .sa_flags = SA_RESTART };
	struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGALRM };
	sigset_t alarm_only;

	sigaction(SIGALRM, &action, NULL);
	sigemptyset(&alarm_only);
	sigaddset(&alarm_only, SIGALRM);
	pthread_sigmask(SIG_UNBLOCK, &alarm_only, NULL);

	event.sigev_notify_thread_id = gettid();
	return timer_create(CLOCK_MONOTONIC, &event, &timer) ? -errno : 0;
}

/* It repeats, because the first signal may come before the sleep. 0 stops it. */
static void nudge_every(long ns)
{
	struct timespec period = { .tv_nsec = ns };

	timer_settime(timer, 0, &(struct itimerspec){ period, period }, NULL);
}

ssize_t nudged_recv(int fd, void *bytes, size_t size)
{
	ssize_t len;

	nudge_every(PERIOD_NS);
	len = recv(fd, bytes, size, 0);
	if (len < 0)
		len = -errno;
	nudge_every(0);
	return len;
}

void nudged_close(int fd)
{
	nudge_every(PERIOD_NS);
	close(fd);
	nudge_every(0);
}
