// SPDX-License-Identifier: MIT

#include "bystanders.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include "measure.h"
#include "util/alloc.h"

static pid_t *pids;
static int pid_count;

void bystanders_start(int count, void (*settle)(int number))
{
	int started[2];
	char nothing;

	must(pipe(started), "pipe");
	pids = xcalloc(count + 1, sizeof(*pids));
	for (pid_count = 0; pid_count < count; pid_count++) {
		pids[pid_count] = must(fork(), "fork");
		if (pids[pid_count])
			continue;
		close(started[1]);
		settle(pid_count);
		for (;;)
			pause();
	}
	close(started[1]);
	must(read(started[0], &nothing, 1), "read");
	close(started[0]);
	sleep(1);
}

void bystanders_stop(void)
{
	while (pid_count)
		kill(pids[--pid_count], SIGKILL);
	free(pids);
	while (wait(NULL) > 0)
		continue;
}

void bystander_map(int number)
{
	char value[8];

	(void)number;
	must(sysprops_get("bench.mine", value, sizeof(value), NULL), "get");
}

void bystander_wait(int number)
{
	uint64_t serial = 0;

	must(sysprops_wait(xasprintf("bench.awaited.%d", number), &serial, SYSPROPS_FOREVER),
	     "wait");
}
