// SPDX-License-Identifier: MIT
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include "util/pool.h"

#include <cmocka.h>

#define COUNT 20000

struct record {
	uint32_t number;

	POOL_KEY(name);
};

static void records_stay_put_and_the_latest_for_a_key_is_found(void **state)
{
	struct pool pool = {};
	const struct record *first = pool_put(&pool, "0", struct record, name, 0);
	size_t visited = 0;
	char key[16];

	(void)state;
	for (uint32_t i = 0; i < 2 * COUNT; i++) {
		snprintf(key, sizeof(key), "%u", i % COUNT);
		pool_put(&pool, key, struct record, name, i % 7)->number = i;
	}
	pool_for_each(name, &pool) {
		assert_int_equal(pool_get(&pool, name, struct record, name)->number,
				 COUNT + atoi(name));
		visited++;
	}
	assert_int_equal(visited, COUNT);
	assert_int_equal(pool.count, COUNT);
	assert_string_equal(first->name, "0");
	assert_null(pool_find(&pool, "none"));
	pool_free(&pool);
}

static void a_key_may_be_empty_or_larger_than_a_block(void **state)
{
	char *large = xasprintf("%100000s", "");
	struct pool pool = {};
	const char *copy = pool_intern(&pool, large);

	(void)state;
	assert_string_equal(pool_intern(&pool, ""), "");
	assert_ptr_equal(pool_intern(&pool, large), copy);
	assert_string_equal(copy, large);
	pool_free(&pool);
	free(large);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(records_stay_put_and_the_latest_for_a_key_is_found),
		cmocka_unit_test(a_key_may_be_empty_or_larger_than_a_block),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
