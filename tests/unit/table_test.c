// SPDX-License-Identifier: MIT
/* The module's table where luck or address space runs out, which a guest cannot arrange. */

#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <cmocka.h>

#include "../native/native.h"
#include "lib/area.h"

#define NAME_SIZE 16

static char names[1024][NAME_SIZE];
static size_t name_count;

static int start(void **state)
{
	(void)state;
	name_count = 0;
	native_repeat_key(0);
	native_start();
	return 0;
}

static int stop(void **state)
{
	(void)state;
	native_stop();
	return 0;
}

static const struct sysprops_area_index *index_in_use(void)
{
	return &sysprops_area->index[sysprops_area->epoch & 1];
}

/* Returns a new name whose probe starts at @slot. */
static const char *name_for_slot(__u32 slot)
{
	const struct sysprops_area_index *index = index_in_use();
	static unsigned int number;
	char *name = names[name_count++];
	int len;

	do
		len = snprintf(name, NAME_SIZE, "n%u", number++);
	while ((sysprops_hash(index->key, name, len) & index->mask) != slot);
	return name;
}

static void add_for_slot(__u32 slot, int count)
{
	while (count--) {
		const char *name = name_for_slot(slot);

		assert_int_equal(native_set(name, name), 0);
	}
}

static void assert_only_these_are_set(size_t count)
{
	char value[NAME_SIZE];

	for (size_t i = 0; i < count; i++) {
		sysprops_get(names[i], value, sizeof(value), NULL);
		assert_string_equal(value, names[i]);
	}
	assert_int_equal(sysprops_area->count, count);
}

static void a_name_that_no_key_finds_a_slot_for_is_refused(void **state)
{
	const char *name;
	size_t memory;

	(void)state;
	add_for_slot(0, SYSPROPS_PROBE_MAX);
	name = name_for_slot(0);
	memory = native_memory();

	native_repeat_key(UINT_MAX);
	assert_int_equal(native_set(name, name), -SYSPROPS_E_FULL);
	assert_int_equal(native_memory(), memory);
	assert_only_these_are_set(SYSPROPS_PROBE_MAX);

	native_repeat_key(1);
	assert_int_equal(native_set(name, name), 0);
	assert_only_these_are_set(SYSPROPS_PROBE_MAX + 1);
}

static int change_numbered(int number, const char *value)
{
	char name[NAME_SIZE];

	snprintf(name, sizeof(name), "f%d", number);
	return value ? native_set(name, value) : native_delete(name);
}

static void an_index_that_cannot_shrink_goes_on_serving(void **state)
{
	__u32 mask = 4 * index_in_use()->mask + 3;
	int fillers = 0;

	(void)state;
	while (index_in_use()->mask < mask)
		assert_int_equal(change_numbered(fillers++, ""), 0);
	while (fillers > (int)mask / 8 + 1)
		assert_int_equal(change_numbered(--fillers, NULL), 0);
	/* In half as many slots these two runs are one, and too long. */
	add_for_slot(0, SYSPROPS_PROBE_MAX / 2 + 8);
	add_for_slot(mask / 2 + 1, SYSPROPS_PROBE_MAX / 2 + 8);

	native_repeat_key(UINT_MAX);
	while (fillers)
		assert_int_equal(change_numbered(--fillers, NULL), 0);
	assert_int_equal(index_in_use()->mask, mask);
	assert_only_these_are_set(name_count);

	native_repeat_key(0);
	assert_int_equal(native_delete(names[--name_count]), 0);
	assert_true(index_in_use()->mask < mask);
	assert_only_these_are_set(name_count);
}

static void records_that_cannot_all_move_all_stay(void **state)
{
	static char value[SYSPROPS_VALUE_SIZE], copy[SYSPROPS_VALUE_SIZE];
	int count = 0;
	size_t memory;

	(void)state;
	memset(value, 'x', SYSPROPS_VALUE_MAX);
	while (native_memory() < 96 << 20)
		assert_int_equal(change_numbered(count++, value), 0);
	memory = native_memory();

	assert_int_equal(native_reload(), -SYSPROPS_E_FULL);
	assert_int_equal(native_memory(), memory);
	assert_int_equal(sysprops_get("f0", copy, sizeof(copy), NULL), SYSPROPS_VALUE_MAX);

	while (native_memory() > 93 << 20)
		assert_int_equal(change_numbered(--count, NULL), 0);
	assert_int_equal(native_reload(), 0);
	assert_int_equal(sysprops_area->count, count);
}

static void a_delete_leaves_the_way_to_a_slot_that_is_reserved(void **state)
{
	struct sysprops_change changes[2] = {};

	(void)state;
	changes[1].name = changes[1].value = name_for_slot(0);
	changes[0].name = name_for_slot(0);
	assert_int_equal(native_set(changes[0].name, ""), 0);
	assert_int_equal(native_transact(changes, 2), 0);
	assert_only_these_are_set(1);
}

static int add_all_names(void)
{
	struct sysprops_change changes[SYSPROPS_TRANSACTION_MAX];

	for (size_t i = 0; i < SYSPROPS_TRANSACTION_MAX; i++)
		changes[i] = (struct sysprops_change){ .name = names[name_count + i],
						       .value = names[name_count + i] };
	return native_transact(changes, SYSPROPS_TRANSACTION_MAX);
}

/* Returns how many of its allocations @change failed without. */
static int fail_each_allocation(int (*change)(void))
{
	for (int nth = 1;; nth++) {
		int err;

		native_fail_allocation(nth);
		err = change();
		if (native_fail_allocation(0)) {
			assert_int_equal(err, 0);
			return nth - 1;
		}
		assert_int_equal(err, -ENOMEM);
		assert_only_these_are_set(name_count);
	}
}

/* In the kernel the worker makes these allocations, where a test cannot aim a fault. */
static void growing_and_moving_survive_each_failed_allocation(void **state)
{
	(void)state;
	for (size_t i = 0; i < 1024; i++)
		snprintf(names[i], NAME_SIZE, "a%zu", i);
	for (; name_count < 1024; name_count += SYSPROPS_TRANSACTION_MAX)
		assert_true(fail_each_allocation(add_all_names) > 0);
	assert_true(fail_each_allocation(native_reload) > 0);
	assert_only_these_are_set(name_count);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(a_name_that_no_key_finds_a_slot_for_is_refused,
						start, stop),
		cmocka_unit_test_setup_teardown(an_index_that_cannot_shrink_goes_on_serving, start,
						stop),
		cmocka_unit_test_setup_teardown(a_delete_leaves_the_way_to_a_slot_that_is_reserved,
						start, stop),
		cmocka_unit_test_setup_teardown(growing_and_moving_survive_each_failed_allocation,
						start, stop),
		cmocka_unit_test_setup_teardown(records_that_cannot_all_move_all_stay, start, stop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
