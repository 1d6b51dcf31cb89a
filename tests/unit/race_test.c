// SPDX-License-Identifier: MIT
/* The module's writer and the library's reader, on two of the host's own processors. */

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysprops.h>
#include <cmocka.h>

#include "../native/native.h"

/* These always exist. Others come and go around them, and take over their space. */
#define STEADY 4
#define PASSING 1200

static const char *const steady[STEADY] = { "race.a", "race.b", "race.c", "race.d" };

struct race {
	void (*write)(unsigned int *seed, unsigned int round);
	unsigned int rounds;
	atomic_bool over;
	atomic_uint reads;
	uint64_t last_serials[STEADY];
	unsigned int visits[STEADY];
	unsigned int faults;
};

/* A value is its name's last letter, then one character repeated as often as that one says. */
static const size_t lengths[] = { 2, 5, 7, 8, 15, 16, 40, 95, 96, 700, 4200, SYSPROPS_VALUE_MAX };

static void set_shape(const char *name, unsigned int shape)
{
	char value[SYSPROPS_VALUE_SIZE];

	memset(value, 'A' + shape, lengths[shape]);
	value[0] = name[strlen(name) - 1];
	value[lengths[shape]] = '\0';
	if (native_set(name, value))
		abort();
}

static bool is_whole(const char *name, const char *value, int len)
{
	size_t shape = len < 2 ? SIZE_MAX : (size_t)(value[1] - 'A');

	return shape < sizeof(lengths) / sizeof(lengths[0]) && lengths[shape] == (size_t)len &&
	       value[0] == name[strlen(name) - 1] && !value[len] &&
	       !memcmp(value + 1, value + 2, len - 2);
}

static int check_listed(const struct sysprops_property *property, void *cookie)
{
	struct race *race = cookie;

	race->faults += strlen(property->name) != property->name_len ||
			!is_whole(property->name, property->value, property->value_len);
	for (int i = 0; i < STEADY; i++)
		race->visits[i] += !strcmp(property->name, steady[i]);
	return 0;
}

static void list_once(struct race *race)
{
	memset(race->visits, 0, sizeof(race->visits));
	race->faults += !!sysprops_foreach(check_listed, race);
	for (int i = 0; i < STEADY; i++)
		race->faults += race->visits[i] != 1;
}

static void read_once(struct race *race, struct sysprops_handle *handle, uint64_t *last_serial)
{
	char value[SYSPROPS_VALUE_SIZE];
	uint64_t serial;
	int len;

	len = sysprops_get(handle->name, value, sizeof(value), NULL);
	race->faults += !is_whole(handle->name, value, len);

	len = sysprops_read(handle, value, sizeof(value), &serial);
	race->faults += !is_whole(handle->name, value, len) || serial < *last_serial;
	*last_serial = serial;

	race->faults += sysprops_get("race.none", value, sizeof(value), NULL) != -SYSPROPS_E_UNSET;
}

static void *reader(void *cookie)
{
	struct sysprops_handle handles[STEADY];
	struct race *race = cookie;

	for (int i = 0; i < STEADY; i++)
		handles[i] = (struct sysprops_handle)SYSPROPS_HANDLE(steady[i]);

	while (!race->over) {
		unsigned int count = race->reads++;

		read_once(race, &handles[count % STEADY], &race->last_serials[count % STEADY]);
		if (count % 16 == 0)
			list_once(race);
	}
	return NULL;
}

/* Goes on until both sides have done their share, however the scheduler treats them. */
static void run_race(struct race *race)
{
	unsigned int seed = 1;
	pthread_t thread;

	native_start();
	for (int i = 0; i < STEADY; i++)
		set_shape(steady[i], 4);

	assert_int_equal(pthread_create(&thread, NULL, reader, race), 0);
	for (unsigned int round = 0; round < race->rounds || race->reads < race->rounds / 4;
	     round++)
		race->write(&seed, round);
	race->over = true;
	assert_int_equal(pthread_join(thread, NULL), 0);

	native_stop();
	assert_int_equal(race->faults, 0);
}

static void update_in_place(unsigned int *seed, unsigned int round)
{
	set_shape(steady[round % 2], rand_r(seed) % 5);
}

static void values_updated_in_place_are_never_mixed(void **state)
{
	(void)state;
	run_race(&(struct race){ .write = update_in_place, .rounds = 4000000 });
}

static void move_and_reuse(unsigned int *seed, unsigned int round)
{
	static const char *const passing[] = { "race.w", "race.x", "race.y", "race.z" };
	const char *other = passing[rand_r(seed) % 4];

	set_shape(steady[rand_r(seed) % STEADY], round % 64 ? 8 : rand_r(seed) % 12);
	if (native_delete(other))
		set_shape(other, 8);
}

static void reused_space_never_yields_another_value(void **state)
{
	(void)state;
	run_race(&(struct race){ .write = move_and_reuse, .rounds = 400000 });
}

static void grow_and_shrink(unsigned int *seed, unsigned int round)
{
	char name[32];

	snprintf(name, sizeof(name), "passing.%u", round % PASSING);
	if (native_delete(name))
		set_shape(name, rand_r(seed) % 8);
	if (round % 500 == 0 && native_reload())
		abort();
}

static void no_name_is_missed_while_the_index_is_rebuilt(void **state)
{
	(void)state;
	run_race(&(struct race){ .write = grow_and_shrink, .rounds = 100 * PASSING });
}

static void move_one(void)
{
	static unsigned int turn;

	turn++;
	set_shape(steady[turn % STEADY], 8 + turn / STEADY % 2);
}

static void nor_one_that_moves_meanwhile(void **state)
{
	(void)state;
	native_during_rebuild(move_one);
	run_race(&(struct race){ .write = grow_and_shrink, .rounds = 4 * PASSING });
	native_during_rebuild(NULL);
}

static void *read_pairs(void *cookie)
{
	char values[3][SYSPROPS_VALUE_SIZE];
	struct race *race = cookie;

	for (; !race->over; race->reads++) {
		struct sysprops_reading readings[3];

		for (int i = 0; i < 3; i++)
			readings[i] = (struct sysprops_reading){ .name = steady[i],
								 .value = values[i],
								 .size = sizeof(values[i]) };
		/* A read that the writer outruns needs a watch, and there is no device here. */
		if (!sysprops_get_many(readings, 3))
			race->faults += strcmp(values[2], values[values[0][0] ? 0 : 1]) ||
					(values[0][0] && values[1][0]);
	}
	return NULL;
}

static void no_read_of_one_moment_sees_part_of_a_transaction(void **state)
{
	struct race race = {};
	pthread_t thread;

	(void)state;
	assert_int_equal(sysprops_use_device("/nonexistent"), 0);
	native_start();
	assert_int_equal(native_set(steady[0], "0") ?: native_set(steady[2], "0"), 0);
	assert_int_equal(pthread_create(&thread, NULL, read_pairs, &race), 0);
	for (unsigned int round = 0; round < 50000 || race.reads < 5000; round++) {
		char value[16];
		struct sysprops_change changes[] = {
			{ .name = steady[round % 2] },
			{ .name = steady[!(round % 2)], .value = value },
			{ .name = steady[2], .value = value },
		};

		sprintf(value, "%u", round);
		assert_int_equal(native_transact(changes, 3), 0);
	}
	race.over = true;
	assert_int_equal(pthread_join(thread, NULL), 0);
	native_stop();
	assert_int_equal(race.faults, 0);
}

static void all_space_comes_back(void **state)
{
	unsigned int seed = 1;
	size_t empty;

	(void)state;
	native_start();
	empty = native_memory();
	for (unsigned int round = 0; round < 2 * PASSING; round++)
		grow_and_shrink(&seed, round);
	assert_int_equal(native_memory(), empty);
	native_stop();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_updated_in_place_are_never_mixed),
		cmocka_unit_test(reused_space_never_yields_another_value),
		cmocka_unit_test(no_name_is_missed_while_the_index_is_rebuilt),
		cmocka_unit_test(nor_one_that_moves_meanwhile),
		cmocka_unit_test(no_read_of_one_moment_sees_part_of_a_transaction),
		cmocka_unit_test(all_space_comes_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
