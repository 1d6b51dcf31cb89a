// SPDX-License-Identifier: MIT
/* The tools' JSON strings, read back by the grammar of RFC 8259. */
#include <locale.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "../../tools/common/print.h"

static char *to_json(const char *text)
{
	FILE *real = stdout;
	char *json;
	size_t len;

	stdout = open_memstream(&json, &len);
	print_json_string(text);
	fclose(stdout);
	stdout = real;
	return json;
}

static wchar_t read_only_character(const char *json)
{
	wchar_t wide[16];
	size_t len = mbstowcs(wide, json, ARRAY_SIZE(wide));

	assert_in_range(len, 3, 8);
	assert_true(wide[0] == '"' && wide[len - 1] == '"');
	if (len == 3) {
		assert_true(wide[1] >= ' ' && wide[1] != '"' && wide[1] != '\\');
		assert_not_in_range(wide[1], 0x7f, 0x9f);
		return wide[1];
	}
	assert_int_equal(wide[1], '\\');
	if (len == 4) {
		assert_non_null(strchr("\"\\n", json[2]));
		return json[2] == 'n' ? '\n' : json[2];
	}
	assert_int_equal(strspn(json + 3, "0123456789abcdef"), 4);
	assert_int_equal(json[2], 'u');
	return (wchar_t)strtoul(json + 3, NULL, 16);
}

static void every_kind_of_character_comes_back(void **state)
{
	(void)state;
	assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
	for (wchar_t code = 1; code <= 0x10ffff; code += code < 0x3000 ? 1 : 61) {
		char text[8] = {}, *json;

		if (wctomb(text, code) < 0)
			continue;
		json = to_json(text);
		assert_int_equal(read_only_character(json), code);
		free(json);
	}
}

static void bytes_that_are_not_utf8_are_replaced(void **state)
{
	char *json = to_json("\xc0\xa2-\xe2\x82");

	(void)state;
	assert_string_equal(json, "\"\\ufffd\\ufffd-\\ufffd\\ufffd\"");
	free(json);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_of_character_comes_back),
		cmocka_unit_test(bytes_that_are_not_utf8_are_replaced),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
