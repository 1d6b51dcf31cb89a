// SPDX-License-Identifier: MIT
#include "parse/rules/tables.h"

#include <errno.h>

#include "lib/parsing.h"

static void build(struct tables *tables, const char *contexts_text, const char *acl_text)
{
	struct contexts contexts = {};
	struct acl acl = {};

	acl_parse(&acl, text_of(acl_text), &parsing_diag);
	contexts_parse(&contexts, text_of(contexts_text), &parsing_diag);
	contexts_finish(&contexts, DIALECT_CLASSIC);
	tables_build(tables, &contexts, &acl);
	contexts_free(&contexts);
	acl_free(&acl);
}

static void each_string_and_label_is_stored_once(void **state)
{
	static const char strings[] = "\0a.\0u:r:t\0string\0f\0b";
	struct tables tables;

	(void)state;
	build(&tables, "a. u:r:t\nb u:r:t exact\n", "b user=5\n");
	assert_int_equal(tables.strings.len, sizeof(strings));
	assert_memory_equal(tables.strings.data, strings, sizeof(strings));
	assert_int_equal(tables.labels.count, 1);
	assert_int_equal(tables.contexts.items[1].flags, SYSPROPS_RULE_EXACT);
	assert_int_equal(tables.contexts.items[1].pattern, tables.acl.items[0].pattern);
	tables_free(&tables);
}

static int check_labels(unsigned int count)
{
	struct buffer text = {};
	struct tables tables;
	int error;

	for (unsigned int i = 0; i < count; i++)
		buffer_printf(&text, "a%u u:r:t%u\n", i, i);
	build(&tables, text.data, "");
	error = tables_check(&tables, &parsing_diag);
	tables_free(&tables);
	buffer_free(&text);
	return error;
}

static void the_limit_that_is_passed_is_named(void **state)
{
	(void)state;
	assert_int_equal(check_labels(SYSPROPS_LABELS_MAX), 0);
	assert_int_equal(check_labels(SYSPROPS_LABELS_MAX + 1), -E2BIG);
	assert_messages("error: there are 8193 labels; the limit is 8192\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_string_and_label_is_stored_once),
		cmocka_unit_test(the_limit_that_is_passed_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
