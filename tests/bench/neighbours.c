// SPDX-License-Identifier: MIT
/*
 * neighbours SUFFIX: in the guest, as root. The worst delay of a real-time task
 * beside each kind of neighbour, whose cgroup has 2 ms of every 100.
 */

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/bystanders.h"
#include "lib/measure.h"
#include "util/alloc.h"

#define CGROUP_PROCS "/tmp/cgroups/slow/cgroup.procs"
#define NEIGHBOUR_UID 1001
#define MAPPERS 200
#define ROUNDS 500
#define PAUSE_US 2000
#define TARGET_MS 5

static char long_value[SYSPROPS_VALUE_SIZE];

static void spin(void)
{
}

static void set(void)
{
	must(sysprops_set("bench.theirs", "1"), "set");
}

static void explain(void)
{
	struct sysprops_explanation about;

	must(sysprops_explain("bench.mine", &about, sizeof(about)), "explain");
}

static void set_and_delete(void)
{
	char value[SYSPROPS_VALUE_SIZE];

	must(sysprops_set("bench.long", long_value), "set");
	must(sysprops_get("bench.long", value, sizeof(value), NULL), "get");
	must(sysprops_delete("bench.long"), "delete");
}

static void transact(void)
{
	static struct sysprops_change changes[SYSPROPS_TRANSACTION_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(changes) && !changes[i].name; i++)
		changes[i] = (struct sysprops_change){ .name = xasprintf("bench.many.%zu", i),
						       .value = "1" };
	must(sysprops_transact(changes, ARRAY_SIZE(changes), NULL, NULL), "transaction");
}

static const struct neighbour {
	const char *name;
	void (*step)(void);
	int mappers;
} neighbours[] = {
	{ "control", spin, 0 },	       { "setter", set, 0 },
	{ "explainer", explain, 0 },   { "deleter", set_and_delete, MAPPERS },
	{ "transactor", transact, 0 },
};

static pid_t start_neighbour(const struct neighbour *neighbour)
{
	pid_t pid = must(fork(), "fork");

	if (pid)
		return pid;
	if (write(open(CGROUP_PROCS, O_WRONLY), "0", 1) != 1 || setuid(NEIGHBOUR_UID))
		err(1, "cannot confine the neighbour");
	for (;;)
		neighbour->step();
}

static void update(void)
{
	must(sysprops_set("bench.mine", "1"), "set");
}

static void first_get(void)
{
	char value[8];

	must(sysprops_remap(), "remap");
	must(sysprops_get("bench.mine", value, sizeof(value), NULL), "get");
}

/* With the area mapped, fork() takes the lock that unmapping a page takes. */
static void fork_once(void)
{
	pid_t pid = must(fork(), "fork");

	if (!pid)
		_exit(0);
}

static double worst_ms(void (*step)(void), int rounds)
{
	double worst = 0;

	step();
	while (rounds--) {
		double start, taken;

		usleep(PAUSE_US);
		start = now_ns();
		step();
		taken = now_ns() - start;
		worst = taken > worst ? taken : worst;
	}
	return worst / 1e6;
}

static void set_policy(int policy, int priority)
{
	struct sched_param parameters = { .sched_priority = priority };

	if (sched_setscheduler(0, policy, &parameters))
		err(1, "sched_setscheduler");
}

static void measure_beside(const struct neighbour *neighbour, const char *suffix)
{
	char *rest = xasprintf("%s%s", neighbour->name, suffix);
	pid_t pid;

	bystanders_start(neighbour->mappers, bystander_map);
	pid = start_neighbour(neighbour);
	set_policy(SCHED_FIFO | SCHED_RESET_ON_FORK, 50);
	report("worst_set_beside_", rest, worst_ms(update, ROUNDS), TARGET_MS, "ms");
	report("worst_first_get_beside_", rest, worst_ms(first_get, ROUNDS), TARGET_MS, "ms");
	if (neighbour->mappers)
		report("worst_fork_beside_", rest, worst_ms(fork_once, ROUNDS / 4), TARGET_MS,
		       "ms");
	set_policy(SCHED_OTHER, 0);
	if (waitpid(pid, NULL, WNOHANG))
		errx(1, "the %s has ended", neighbour->name);
	kill(pid, SIGKILL);
	bystanders_stop();
	free(rest);
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: neighbours SUFFIX");
	memset(long_value, 'x', SYSPROPS_VALUE_MAX);
	update();
	first_get();
	for (size_t i = 0; i < ARRAY_SIZE(neighbours); i++)
		measure_beside(&neighbours[i], argv[1]);
	return 0;
}
