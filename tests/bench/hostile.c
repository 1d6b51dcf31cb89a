// SPDX-License-Identifier: MIT
/* On the host, with the module's own writer: reads beside a busy writer, and names that collide. */

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#include "../native/native.h"
#include "../../user/lib/area.h"
#include "lib/measure.h"
#include "lib/workload.h"

#define PICKS 8192
#define ROUNDS 301
/* One user's default quota. */
#define INTRUDERS 2048

static struct workload workload;
static unsigned int *picks;
static atomic_bool over;

static void get_names(void *names)
{
	char value[SYSPROPS_VALUE_SIZE];

	for (size_t i = 0; i < PICKS; i++)
		sysprops_get(((char **)names)[picks[i]], value, sizeof(value), NULL);
}

static double time_gets(char **names)
{
	struct contestant gets = { get_names, names, PICKS, 0 };

	measure(&gets, 1, ROUNDS);
	return gets.ns;
}

static void fill(void)
{
	native_start();
	for (size_t i = 0; i < WORKLOAD_SIZE; i++)
		must(native_set(workload.names.items[i], workload.values.items[i]), "set");
}

static void *write_on(void *unused)
{
	for (size_t i = 0; !over; i = (i + 1) % WORKLOAD_SIZE)
		if (strncmp(workload.names.items[i], "ro.", 3))
			native_set(workload.names.items[i], workload.values.items[i]);
	return unused;
}

static void *read_on(void *unused)
{
	while (!over)
		get_names(workload.names.items);
	return unused;
}

static void measure_contention(void)
{
	pthread_t writer, reader;
	double alone, beside;

	fill();
	alone = time_gets(workload.names.items);
	must(-pthread_create(&writer, NULL, write_on, NULL), "thread");
	must(-pthread_create(&reader, NULL, read_on, NULL), "thread");
	beside = time_gets(workload.names.items);
	over = true;
	pthread_join(writer, NULL);
	pthread_join(reader, NULL);
	native_stop();
	report("get_beside_writer", "", beside, alone, "ns");
}

/* Finds a new name that starts probing at @slot, under the key that anyone can read. */
static char *name_for_slot(unsigned int slot)
{
	const struct sysprops_area_index *index = &sysprops_area->index[sysprops_area->epoch & 1];
	static unsigned long tried;
	char name[] = "intruder.aaaaaaaa";

	do {
		tried++;
		for (int i = 0; i < 8; i++)
			name[9 + i] = 'a' + (tried >> 4 * i & 15);
	} while (((sysprops_hash(index->key, name, strlen(name)) ^ slot) & index->mask));
	return xstrdup(name);
}

/* Returns the mean time of a set. With @stride 0 all want one slot; with 1 they form one run. */
static double intrude(unsigned int stride)
{
	double total = 0;

	fill();
	for (unsigned int i = 0; i < INTRUDERS; i++) {
		char *name = name_for_slot(i * stride);
		double start = now_ns();

		must(native_set(name, "1"), name);
		total += now_ns() - start;
		free(name);
	}
	return total / INTRUDERS;
}

static void measure_collisions(void)
{
	double spread_set, spread_get, colliding_set, worst;
	char *victims[WORKLOAD_SIZE];

	spread_set = intrude(2654435761u);
	spread_get = time_gets(workload.names.items);
	native_stop();

	colliding_set = intrude(0);
	native_stop();
	report("add_colliding", "", colliding_set, spread_set, "ns");

	intrude(1);
	report("get_among_colliding", "", time_gets(workload.names.items), spread_get, "ns");
	victims[0] = name_for_slot(INTRUDERS - 2 * SYSPROPS_PROBE_MAX);
	for (size_t i = 1; i < WORKLOAD_SIZE; i++)
		victims[i] = victims[0];
	worst = time_gets(victims);
	report("get_worst_probe", "", worst, spread_get, "ns");
	native_stop();
}

int main(void)
{
	workload_load(&workload, WORKLOAD_SIZE);
	picks = workload_picks(PICKS, WORKLOAD_SIZE);
	measure_contention();
	measure_collisions();
	return 0;
}
