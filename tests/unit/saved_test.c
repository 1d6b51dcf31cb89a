// SPDX-License-Identifier: MIT
#include <errno.h>
#include <setjmp.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "parse/saved.h"

#include <cmocka.h>

/* Encoded by hand, so that reader and writer cannot agree on a mistake. */
#define TWO_RECORDS                         \
	"\n\020\n\011persist.a\022\003x\ny" \
	"\n\015\n\011persist.b\022\000"

static struct saved_list list;
static struct buffer messages;
static struct diag diag = { .report = diag_to_buffer, .cookie = &messages };

#define parse(bytes) saved_proto_parse(&list, bytes, sizeof(bytes) - 1, "file", &diag)

static int clean_up(void **state)
{
	(void)state;
	saved_list_free(&list);
	buffer_free(&messages);
	return 0;
}

static void reads_records_in_order(void **state)
{
	(void)state;
	assert_int_equal(parse(TWO_RECORDS), 0);
	assert_int_equal(list.count, 2);
	assert_string_equal(list.items[0].name, "persist.a");
	assert_string_equal(list.items[0].value, "x\ny");
	assert_string_equal(list.items[1].name, "persist.b");
	assert_string_equal(list.items[1].value, "");
}

static void writes_the_bytes_that_android_would(void **state)
{
	struct buffer out = {};

	(void)state;
	saved_list_add(&list, "persist.a", "x\ny");
	saved_list_add(&list, "persist.b", "");
	assert_int_equal(saved_proto_format(&list, &out, &diag), 0);
	assert_int_equal(out.len, sizeof(TWO_RECORDS) - 1);
	assert_memory_equal(out.data, TWO_RECORDS, out.len);
	buffer_free(&out);
}

static void an_empty_file_has_no_records(void **state)
{
	(void)state;
	assert_int_equal(parse(""), 0);
	assert_int_equal(list.count, 0);
}

static void a_missing_value_is_empty_and_unknown_fields_are_skipped(void **state)
{
	(void)state;
	assert_int_equal(parse("\n\015\n\011persist.a\030\001\020\005"), 0);
	assert_int_equal(list.count, 1);
	assert_string_equal(list.items[0].value, "");
}

static void a_bad_record_is_reported_and_the_rest_are_read(void **state)
{
	(void)state;
	assert_int_equal(parse("\n\005\n\003a\000b\n\010\n\001c\022\003d\000e" TWO_RECORDS), 0);
	assert_int_equal(list.count, 2);
	assert_string_equal(messages.data, "file: error: record 1 has an illegal name\n"
					   "file: error: the value of c is not UTF-8 text\n");
}

static void a_cut_file_gives_nothing(void **state)
{
	(void)state;
	assert_int_equal(parse(TWO_RECORDS "\n\020\n\011pers"), -EBADMSG);
	assert_int_equal(list.count, 0);
	assert_string_equal(
		messages.data,
		"file: error: damaged, or not in the format of persistent_properties\n");
}

static void text_that_parses_as_unknown_fields_is_refused(void **state)
{
	(void)state;
	assert_int_equal(parse("persist.a=12"), -EBADMSG);
	assert_int_equal(parse("hi"), -EBADMSG);
}

static void a_record_of_endless_unknown_fields_is_damage(void **state)
{
	struct buffer file = {};

	(void)state;
	buffer_add_string(&file, "\n\203\200\001\n\001a");
	while (file.len < 4 + 16387)
		buffer_add_string(&file, "\030\001");
	assert_int_equal(saved_proto_parse(&list, file.data, file.len, "file", &diag), -EBADMSG);
	buffer_free(&file);
}

/* The linker sends our calls of calloc() here. */
static bool memory_is_out;
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size)
{
	return memory_is_out ? NULL : __real_calloc(count, size);
}

static void lack_of_memory_is_not_called_damage(void **state)
{
	char said[100] = "";
	int ends[2], status;

	(void)state;
	assert_int_equal(pipe(ends), 0);
	if (!fork()) {
		dup2(ends[1], STDERR_FILENO);
		diag.report = diag_to_stderr;
		memory_is_out = true;
		parse(TWO_RECORDS);
		_exit(0);
	}
	close(ends[1]);
	wait(&status);
	assert_true(read(ends[0], said, sizeof(said) - 1) > 0);
	assert_string_equal(said, "saved_test: out of memory\n");
	assert_int_equal(WEXITSTATUS(status), 1);
	close(ends[0]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(reads_records_in_order, clean_up),
		cmocka_unit_test_teardown(writes_the_bytes_that_android_would, clean_up),
		cmocka_unit_test_teardown(an_empty_file_has_no_records, clean_up),
		cmocka_unit_test_teardown(a_missing_value_is_empty_and_unknown_fields_are_skipped,
					  clean_up),
		cmocka_unit_test_teardown(a_bad_record_is_reported_and_the_rest_are_read, clean_up),
		cmocka_unit_test_teardown(a_cut_file_gives_nothing, clean_up),
		cmocka_unit_test_teardown(text_that_parses_as_unknown_fields_is_refused, clean_up),
		cmocka_unit_test_teardown(a_record_of_endless_unknown_fields_is_damage, clean_up),
		cmocka_unit_test_teardown(lack_of_memory_is_not_called_damage, clean_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
