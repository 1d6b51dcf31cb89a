// SPDX-License-Identifier: MIT
#include "lib/parsing.h"

#define assert_decoded(bytes, expected) check_decoded(bytes, sizeof(bytes) - 1, expected)

static void check_decoded(const char *bytes, size_t len, const char *expected)
{
	struct text text;

	assert_int_equal(text_decode(&text, "f", bytes, len, &parsing_diag), 0);
	assert_string_equal(text.data, expected);
	text_free(&text);
}

static void marks_go_and_every_line_ends_in_lf(void **state)
{
	(void)state;
	assert_decoded("", "");
	assert_decoded("\xef\xbb\xbfx\r\ny\rz\n\r\xef\xbb\xbfw", "x\ny\nz\n\nw\n");
	assert_decoded("\xff\xfex\0\x3d\xd8\x00\xde\r\0\n\0", "x\xf0\x9f\x98\x80\n");
	assert_decoded("\xfe\xff\0x\0\xe9", "x\xc3\xa9\n");
	assert_decoded("\xff\xfe\0\0x\0\0\0", "x\n");
}

static void what_cannot_be_decoded_becomes_a_byte_that_is_not_utf8(void **state)
{
	(void)state;
	assert_decoded("xy\0z", "xy\xffz\n");
	assert_decoded("\xff\xfe\x3d\xd8x\0y", "\xffx\xff\n");
	assert_false(text_check_encoding("\xff", 1, place_at("f", 3), &parsing_diag));
	assert_messages("f:3: error: a NUL, or bytes that are not UTF-8\n");
}

static void utf16_with_no_mark_is_refused(void **state)
{
	struct text text;

	(void)state;
	assert_int_equal(text_decode(&text, "f", "x\0=\0", 4, &parsing_diag), -EILSEQ);
	assert_null(text_next_line(&text));
	assert_messages(
		"f: error: this looks like UTF-16 with no byte-order mark; save it as UTF-8\n");
}

static void an_endless_file_is_refused(void **state)
{
	struct text text;

	(void)state;
	assert_int_equal(text_read(&text, "/dev/zero", FILE_ANY_KIND, &parsing_diag), -EFBIG);
	assert_messages("/dev/zero: error: the file is larger than 16 MiB\n");
}

static const char *look_up(void *cookie, const char *name)
{
	(void)cookie;
	return !strcmp(name, "a") ? "${a}" : !strcmp(name, "empty") ? "" : NULL;
}

static void assert_expanded(const char *string, const char *expected)
{
	char *got = expand(string, look_up, NULL, place_at("f", 1), &parsing_diag);

	assert_string_equal(got ?: "(error)", expected);
	free(got);
}

static void expansion_happens_once_and_needs_a_value(void **state)
{
	(void)state;
	assert_expanded("<${a}${a:-x}${b:-y}${empty:-z}$$>$", "<${a}${a}yz$>");
	assert_messages("");
	assert_expanded("${empty:-}", "(error)");
	assert_expanded("${}", "(error)");
	assert_expanded("$a", "(error)");
	assert_messages(
		"f:1: error: cannot expand ${empty}: it is unset or empty, and has no default\n"
		"f:1: error: the name is empty\n"
		"f:1: error: a bare '$': write ${name}, or $$ for a dollar sign\n");
}

static void a_message_cannot_steer_a_terminal_or_forge_a_line(void **state)
{
	(void)state;
	diag_note(&parsing_diag, place_at("a\nb", 1), "%s", "\x1b\xc2\x9b\x7f\xff\r\xc3\xa9");
	assert_messages("a\\nb:1: note: \\x1b\\xc2\\x9b\\x7f\\xff\\r\xc3\xa9\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(marks_go_and_every_line_ends_in_lf),
		cmocka_unit_test(what_cannot_be_decoded_becomes_a_byte_that_is_not_utf8),
		cmocka_unit_test(utf16_with_no_mark_is_refused),
		cmocka_unit_test(an_endless_file_is_refused),
		cmocka_unit_test(expansion_happens_once_and_needs_a_value),
		cmocka_unit_test(a_message_cannot_steer_a_terminal_or_forge_a_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
