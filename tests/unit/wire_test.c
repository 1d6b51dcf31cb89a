// SPDX-License-Identifier: MIT
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>
#include <common/syntax.h>

#include "parse/wire.h"

static struct wire_request request;

static int start_afresh(void **state)
{
	(void)state;
	request = (struct wire_request){};
	return 0;
}

static bool feed_word(uint32_t word)
{
	return wire_feed(&request, &word, sizeof(word));
}

static bool feed_string(const char *bytes, size_t len)
{
	feed_word(len);
	return wire_feed(&request, bytes, len);
}

static void v1_strings_end_at_their_last_byte(void **state)
{
	char rest[124];

	(void)state;
	memset(rest, 'x', sizeof(rest));
	feed_word(1);
	assert_false(wire_feed(&request, rest, sizeof(rest) - 1));
	assert_true(wire_feed(&request, rest, 1));
	assert_true(wire_is_v1(&request));
	assert_int_equal(strlen(request.name), 31);
	assert_int_equal(strlen(request.value), 91);
}

static void v2_ends_with_the_length_of_an_empty_value(void **state)
{
	(void)state;
	feed_word(0x20001);
	assert_false(feed_string("a.b", 3));
	assert_true(feed_word(0));
	assert_int_equal(request.state, WIRE_COMPLETE);
	assert_string_equal(request.name, "a.b");
	assert_string_equal(request.value, "");
}

static void long_strings_stay_too_long(void **state)
{
	static char bytes[65535];

	(void)state;
	memset(bytes, 'x', sizeof(bytes));
	feed_word(0x20001);
	feed_string(bytes, sizeof(bytes));
	assert_true(feed_string(bytes, sizeof(bytes)));
	assert_int_equal(sysprops_check_name(request.name, strlen(request.name)),
			 -SYSPROPS_E_NAME_LONG);
	assert_int_equal(sysprops_check_value(request.value, strlen(request.value)),
			 -SYSPROPS_E_VALUE_LONG);
}

static void a_nul_does_not_cut_a_v2_string(void **state)
{
	(void)state;
	feed_word(0x20001);
	feed_string("a\0b", 3);
	feed_string("c\0d", 3);
	assert_int_equal(sysprops_check_name(request.name, strlen(request.name)), -SYSPROPS_E_NAME);
	assert_int_equal(sysprops_check_value(request.value, strlen(request.value)),
			 -SYSPROPS_E_ENCODING);
}

static void a_length_past_65535_is_refused_at_once(void **state)
{
	(void)state;
	feed_word(0x20001);
	feed_string("a", 1);
	assert_true(feed_word(65536));
	assert_int_equal(request.state, WIRE_MALFORMED);
	assert_int_equal(wire_incomplete_code(&request), 0x08);
}

static void the_start_of_a_command_is_not_taken_for_v1(void **state)
{
	(void)state;
	assert_false(wire_feed(&request, "\1", 1));
	assert_false(wire_is_v1(&request));
	assert_int_equal(wire_incomplete_code(&request), 0x04);
}

static void each_cause_has_androids_code(void **state)
{
	static const struct {
		const char *name;
		int error;
		unsigned int code;
	} cases[] = {
		{ "a", 0, 0x00 },
		{ "ro.a", SYSPROPS_E_READ_ONLY, 0x0b },
		{ "a..b", SYSPROPS_E_NAME, 0x10 },
		{ "ctl..start", SYSPROPS_E_NAME, 0x10 },
		{ "a", SYSPROPS_E_TYPE, 0x14 },
		{ "a", SYSPROPS_E_NO_LABEL, 0x18 },
		{ "a", SYSPROPS_E_NO_RULES, 0x18 },
		{ "ctl.start", SYSPROPS_E_POLICY, 0x20 },
		{ "a", SYSPROPS_E_FULL, 0x24 },
		{ "a", SYSPROPS_E_QUOTA, 0x24 },
		{ "persist.a", SYSPROPS_E_NOT_SAVED, 0x24 },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		strcpy(request.name, cases[i].name);
		assert_int_equal(wire_result_code(&request, -cases[i].error), cases[i].code);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(v1_strings_end_at_their_last_byte, start_afresh),
		cmocka_unit_test_setup(v2_ends_with_the_length_of_an_empty_value, start_afresh),
		cmocka_unit_test_setup(long_strings_stay_too_long, start_afresh),
		cmocka_unit_test_setup(a_nul_does_not_cut_a_v2_string, start_afresh),
		cmocka_unit_test_setup(a_length_past_65535_is_refused_at_once, start_afresh),
		cmocka_unit_test_setup(the_start_of_a_command_is_not_taken_for_v1, start_afresh),
		cmocka_unit_test_setup(each_cause_has_androids_code, start_afresh),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
