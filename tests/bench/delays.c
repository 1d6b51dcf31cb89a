// SPDX-License-Identifier: MIT
/* In the guest, with propd and ping.rc: how long a set takes to reach a waiter and a trigger. */

#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/measure.h"
#include "util/alloc.h"

#define ROUNDS 301

/* Each figure is half of a round trip, in which the other side answers as it was told. */
struct echo {
	const char *ping;
	const char *pong;
	uint64_t serial;
};

static int there[2], back[2];

static void ping(void *cookie)
{
	struct echo *echo = cookie;

	must(sysprops_set(echo->ping, "1"), echo->ping);
	must(sysprops_wait(echo->pong, &echo->serial, 10000), echo->pong);
}

static void answer_as_waiter(void)
{
	uint64_t serial = 0;

	while (!sysprops_wait("bench.waiter.ping", &serial, SYSPROPS_FOREVER))
		sysprops_set("bench.waiter.pong", "1");
}

static void ping_pipe(void *unused)
{
	char byte = 0;

	(void)unused;
	if (write(there[1], &byte, 1) != 1 || read(back[0], &byte, 1) != 1)
		err(1, "pipe");
}

static void answer_pipe(void)
{
	char byte;

	while (read(there[0], &byte, 1) == 1 && write(back[1], &byte, 1) == 1)
		continue;
}

static pid_t start(void (*answer)(void))
{
	pid_t pid = must(fork(), "fork");

	if (pid)
		return pid;
	answer();
	_exit(1);
}

int main(void)
{
	struct echo waiter = { "bench.waiter.ping", "bench.waiter.pong", 0 };
	struct echo trigger = { "bench.trigger.ping", "bench.trigger.pong", 0 };
	struct contestant trips[] = {
		{ ping_pipe, NULL, 2, 0 },
		{ ping, &waiter, 2, 0 },
		{ ping, &trigger, 2, 0 },
	};
	pid_t children[2];

	if (pipe(there) || pipe(back))
		err(1, "pipe");
	children[0] = start(answer_as_waiter);
	children[1] = start(answer_pipe);
	measure(trips, ARRAY_SIZE(trips), ROUNDS);
	for (size_t i = 0; i < ARRAY_SIZE(children); i++) {
		kill(children[i], SIGKILL);
		waitpid(children[i], NULL, 0);
	}

	report("set_to_waiter", "", trips[1].ns / 1e3, trips[0].ns / 1e3, "us");
	report("set_to_trigger", "", trips[2].ns / 1e3, trips[0].ns / 1e3, "us");
	return 0;
}
