// SPDX-License-Identifier: MIT
/*
 * crowd: in the guest, as root, under -icount. What others who only stand by add
 * to a change. Each figure is a mean, with whatever the module's worker does meanwhile.
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/bystanders.h"
#include "lib/measure.h"
#include "util/alloc.h"

#define CROWD 1000
#define NAMES 1000
#define SETS 20000

static char *names[NAMES];
static char page_value[4000];

struct costs {
	double new_page;
	double delete;
	double page_cycle;
	double set;
};

static double mean_of(void (*step)(const char *name), int count)
{
	double start = now_ns();

	for (int i = 0; i < count; i++)
		step(names[i % NAMES]);
	return (now_ns() - start) / count;
}

static void add_page(const char *name)
{
	must(sysprops_set(name, page_value), "set");
}

static void read_page(const char *name)
{
	char value[sizeof(page_value)];

	must(sysprops_get(name, value, sizeof(value), NULL), "get");
}

static void delete_page(const char *name)
{
	must(sysprops_delete(name), "delete");
}

static void cycle_page(const char *name)
{
	add_page(name);
	read_page(name);
	delete_page(name);
}

static void set_short(const char *name)
{
	must(sysprops_set(name, "1"), "set");
}

static struct costs measure_costs(void)
{
	struct costs costs;

	costs.new_page = mean_of(add_page, NAMES);
	/* A page that has been read must be unmapped before it is freed. */
	mean_of(read_page, NAMES);
	costs.delete = mean_of(delete_page, NAMES);
	costs.page_cycle = mean_of(cycle_page, 5 * NAMES);
	mean_of(set_short, NAMES);
	costs.set = mean_of(set_short, SETS);
	mean_of(delete_page, NAMES);
	return costs;
}

static void enter_domain(const char *context)
{
	int fd = open("/proc/self/attr/current", O_WRONLY);

	if (write(fd, context, strlen(context)) < 0)
		err(1, "%s", context);
	close(fd);
}

/* Only the set is timed, not the change of domain before it. */
static double set_in_turns(const char *first, const char *second)
{
	double samples[301];

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		double start;

		enter_domain(i % 2 ? first : second);
		start = now_ns();
		set_short("bench.mine");
		samples[i] = now_ns() - start;
	}
	return median(samples, ARRAY_SIZE(samples));
}

int main(void)
{
	struct costs quiet, crowded;

	memset(page_value, 'x', sizeof(page_value) - 1);
	for (int i = 0; i < NAMES; i++)
		names[i] = xasprintf("bench.crowd.%d", i);
	set_short("bench.mine");
	bystander_map(0);
	measure_costs();
	quiet = measure_costs();

	bystanders_start(CROWD, bystander_map);
	crowded = measure_costs();
	bystanders_stop();
	report("new_page_1000_mappers", "", crowded.new_page, quiet.new_page, "ns");
	report("delete_1000_mappers", "", crowded.delete, quiet.delete, "ns");
	report("page_cycle_1000_mappers", "", crowded.page_cycle, quiet.page_cycle, "ns");

	bystanders_start(CROWD, bystander_wait);
	crowded = measure_costs();
	bystanders_stop();
	report("set_1000_waiters", "", crowded.set, quiet.set, "ns");

	report("set_two_domains", "", set_in_turns("u:r:su:s0", "u:r:propd:s0"),
	       set_in_turns("u:r:su:s0", "u:r:su:s0"), "ns");
	return 0;
}
