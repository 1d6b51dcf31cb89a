// SPDX-License-Identifier: MIT
/* What a handle remembers of where its value is, over the module's own table. */

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <cmocka.h>

#include "../native/native.h"

#define GUARD '#'

static int start(void **state)
{
	(void)state;
	native_start();
	return 0;
}

static int stop(void **state)
{
	(void)state;
	native_stop();
	return 0;
}

static char *filled(char *text, char letter, size_t len)
{
	text[len] = '\0';
	return memset(text, letter, len);
}

/* The first read looks the name up, and the others go by what that one kept. */
static void assert_reads(struct sysprops_handle *handle, const char *value)
{
	static char found[SYSPROPS_VALUE_SIZE + 1];
	size_t len = strlen(value), sizes[] = { SYSPROPS_VALUE_SIZE, SYSPROPS_VALUE_SIZE, len + 1 };
	uint64_t serial, wanted;

	assert_int_equal(sysprops_serial(handle->name, &wanted), 0);
	for (size_t i = 0; i < sizeof(sizes) / sizeof(sizes[0]); i++) {
		memset(found, GUARD, sizeof(found));
		assert_int_equal(sysprops_read(handle, found, sizes[i], &serial), len);
		assert_string_equal(found, value);
		assert_int_equal(found[sizes[i]], GUARD);
		assert_int_equal(serial, wanted);
	}
	found[len] = GUARD;
	assert_int_equal(sysprops_read(handle, found, len, NULL), -SYSPROPS_E_BUFFER);
	assert_int_equal(found[len], GUARD);
}

static void each_length_is_read_from_each_side_and_after_a_move(void **state)
{
	static const size_t name_lengths[] = { 1, 7, 8, 100, SYSPROPS_NAME_MAX };
	char name[SYSPROPS_NAME_MAX + 1], value[300];

	(void)state;
	for (size_t i = 0; i < sizeof(name_lengths) / sizeof(name_lengths[0]); i++) {
		struct sysprops_handle handle = SYSPROPS_HANDLE(filled(name, 'n', name_lengths[i]));

		for (size_t len = sizeof(value); len--;) {
			for (char letter = 'a'; letter <= 'b'; letter++) {
				assert_int_equal(native_set(name, filled(value, letter, len)), 0);
				assert_reads(&handle, value);
			}
			if (len % 5 == 0)
				assert_int_equal(native_reload(), 0);
			assert_reads(&handle, value);
		}
	}
}

static void a_serial_that_a_handle_cannot_keep_is_still_read(void **state)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("a");
	static const char *const values[] = { "one", "second", "3", "and the fourth, long" };

	(void)state;
	native_skip_serials((1ull << 47) - 3);
	for (size_t i = 0; i < sizeof(values) / sizeof(values[0]); i++) {
		assert_int_equal(native_set("a", values[i]), 0);
		assert_reads(&handle, values[i]);
	}
}

static struct sysprops_handle shared = SYSPROPS_HANDLE("shared");
static atomic_uint reads, faults;
static atomic_bool over;

/* A value is as many of its letter as that letter's place in the alphabet. */
static void *read_shared(void *unused)
{
	char value[64], wanted[64];

	while (!over) {
		int len = sysprops_read(&shared, value, sizeof(value), NULL);

		faults += len < 1 || strcmp(value, filled(wanted, 'a' + len - 1, len));
		reads++;
	}
	return unused;
}

static void threads_that_share_a_handle_get_whole_values(void **state)
{
	unsigned int seed = 1;
	pthread_t threads[2];
	char value[64];

	(void)state;
	assert_int_equal(native_set(shared.name, "a"), 0);
	for (size_t i = 0; i < 2; i++)
		assert_int_equal(pthread_create(&threads[i], NULL, read_shared, NULL), 0);
	for (unsigned int round = 0; round < 300000 || reads < 300000; round++) {
		size_t len = 1 + rand_r(&seed) % 26;

		faults += native_set(shared.name, filled(value, 'a' + len - 1, len)) ||
			  (round % 1000 == 0 && native_reload());
	}
	over = true;
	for (size_t i = 0; i < 2; i++)
		assert_int_equal(pthread_join(threads[i], NULL), 0);
	assert_int_equal(faults, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(each_length_is_read_from_each_side_and_after_a_move,
						start, stop),
		cmocka_unit_test_setup_teardown(a_serial_that_a_handle_cannot_keep_is_still_read,
						start, stop),
		cmocka_unit_test_setup_teardown(threads_that_share_a_handle_get_whole_values, start,
						stop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
