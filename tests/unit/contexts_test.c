// SPDX-License-Identifier: MIT
#include "lib/parsing.h"

static struct contexts contexts;

static void load(const char *string, enum dialect dialect)
{
	contexts_free(&contexts);
	contexts_parse(&contexts, text_of(string), &parsing_diag);
	contexts_finish(&contexts, dialect);
}

static void assert_rule(const char *name, enum dialect dialect, const char *label, const char *type)
{
	const struct context_rule *rule = contexts_match(&contexts, name, dialect);

	assert_non_null(rule);
	assert_string_equal(rule->label, label);
	assert_string_equal(rule->type, type);
}

static void exact_beats_the_longest_prefix_which_is_bytes(void **state)
{
	(void)state;
	load("a.bc u:r:exact exact\na. u:r:short\na.bc u:r:long prefix\n* u:r:any\n",
	     DIALECT_CLASSIC);
	assert_messages("");
	assert_rule("a.bc", DIALECT_CLASSIC, "u:r:exact", "string");
	assert_rule("a.bcd", DIALECT_CLASSIC, "u:r:long", "string");
	assert_rule("a.b", DIALECT_CLASSIC, "u:r:short", "string");
	assert_rule("a", DIALECT_CLASSIC, "u:r:any", "string");
}

static void a_type_comes_from_the_longest_prefix_of_each_segment(void **state)
{
	(void)state;
	load("a. u:r:a prefix int\n"
	     "a.b u:r:b prefix bool\n"
	     "a.bc u:r:c\n"
	     "a.bc.d u:r:d exact\n"
	     "a.bx u:r:x exact\n"
	     "a.by. u:r:y\n"
	     "a.e u:r:e exact enum  on \t off\n",
	     DIALECT_MODERN);
	assert_messages("");
	assert_rule("a.bc", DIALECT_MODERN, "u:r:c", "int");
	assert_rule("a.bc.d", DIALECT_MODERN, "u:r:d", "int");
	assert_rule("a.bx", DIALECT_MODERN, "u:r:x", "bool");
	assert_rule("a.by.z", DIALECT_MODERN, "u:r:y", "bool");
	assert_rule("a.e", DIALECT_MODERN, "u:r:e", "enum on off");
}

static void only_classic_strips_ro_and_only_modern_has_a_fallback(void **state)
{
	(void)state;
	load("net. u:r:net\n", DIALECT_CLASSIC);
	assert_rule("ro.net.x", DIALECT_CLASSIC, "u:r:net", "string");
	assert_null(contexts_match(&contexts, "other", DIALECT_CLASSIC));
	load("net. u:r:net\n", DIALECT_MODERN);
	assert_rule("ro.net.x", DIALECT_MODERN, "u:object_r:default_prop:s0", "string");
}

static void a_duplicate_names_both_files_and_the_first_stands(void **state)
{
	struct text *second;

	(void)state;
	contexts_free(&contexts);
	contexts_parse(&contexts, text_of("\na. u:r:first\n"), &parsing_diag);
	second = text_of("a. u:r:exact exact\nb u:r:b\na. u:r:second\n");
	second->place.file = "g";
	contexts_parse(&contexts, second, &parsing_diag);
	contexts_finish(&contexts, DIALECT_CLASSIC);
	assert_messages("g:3: error: duplicate prefix rule for 'a.'; the first is at f:2\n");
	assert_rule("a.x", DIALECT_CLASSIC, "u:r:first", "string");
	assert_rule("b", DIALECT_CLASSIC, "u:r:b", "string");
}

static void each_bad_line_has_its_cause_and_the_rest_loads(void **state)
{
	(void)state;
	load("a\nb label\nc u:r:t why\nd u:r:t exact float\ne u:r:t exact enum\nf.* u:r:t\n"
	     "* u:r:t exact\ng\xc2\xa0 u:r:t\nh\xe9 u:r:t\n# caf\xe9\ngood u:r:t\n",
	     DIALECT_CLASSIC);
	assert_messages(
		"f:1: error: expected 'NAME LABEL [exact|prefix [TYPE]]'\n"
		"f:2: error: 'label' is not a label, such as u:object_r:default_prop:s0\n"
		"f:3: error: expected 'exact' or 'prefix', not 'why'\n"
		"f:4: error: 'float' is not string, bool, int, uint, double, size or enum WORD...\n"
		"f:5: error: 'enum' is not string, bool, int, uint, double, size or enum WORD...\n"
		"f:6: error: write the prefix 'f.*' without its '*'\n"
		"f:7: error: '*' stands for every name, and cannot be exact\n"
		"f:8: error: the name 'g\xc2\xa0' holds a no-break space (U+00A0)\n"
		"f:9: error: byte 0xe9 is not UTF-8; save the file as UTF-8\n");
	assert_int_equal(contexts.count, 1);
	assert_rule("good", DIALECT_CLASSIC, "u:r:t", "string");
}

static void a_comment_may_follow_a_rule(void **state)
{
	(void)state;
	load("a u:r:a # why\nb u:r:b exact enum x#y z\t#caf\xe9 # more\n", DIALECT_CLASSIC);
	assert_messages("");
	assert_rule("a", DIALECT_CLASSIC, "u:r:a", "string");
	assert_rule("b", DIALECT_CLASSIC, "u:r:b", "enum x#y z");
}

static void a_broken_line_closes_what_it_was_for_and_no_more(void **state)
{
	static const char *const closed[] = { "a.x", "b.x", "c.x", "d.x", "e", "g.x" };

	(void)state;
	contexts_free(&contexts);
	contexts_parse(
		&contexts,
		text_of("* u:r:any\na.\nb.* u:r:t\n"
			"\302\240c. u:r:t\nd.!x u:r:t\ne u:r:t exact float\nf. u:r:1\nf. u:r:2\n"
			"g. u:r:t#why\nsame. u:r:1\nsame. u:r:1\na.inner u:r:inner\n====\n"),
		&(struct diag){});
	contexts_close(&contexts, (const char *[]){ "g.spared", NULL }, DIALECT_CLASSIC);
	contexts_finish(&contexts, DIALECT_CLASSIC);
	for (size_t i = 0; i < ARRAY_SIZE(closed); i++)
		assert_rule(closed[i], DIALECT_CLASSIC, CONTEXTS_CLOSED_LABEL,
			    CONTEXTS_CLOSED_TYPE);
	assert_rule("a.inner", DIALECT_CLASSIC, "u:r:inner", "string");
	assert_rule("ex", DIALECT_CLASSIC, "u:r:any", "string");
	assert_rule("same.x", DIALECT_CLASSIC, "u:r:1", "string");
	assert_rule("f.x", DIALECT_CLASSIC, "u:r:1", "string");
	assert_rule("g.spared", DIALECT_CLASSIC, "u:r:any", "string");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(exact_beats_the_longest_prefix_which_is_bytes),
		cmocka_unit_test(a_type_comes_from_the_longest_prefix_of_each_segment),
		cmocka_unit_test(only_classic_strips_ro_and_only_modern_has_a_fallback),
		cmocka_unit_test(a_duplicate_names_both_files_and_the_first_stands),
		cmocka_unit_test(each_bad_line_has_its_cause_and_the_rest_loads),
		cmocka_unit_test(a_comment_may_follow_a_rule),
		cmocka_unit_test(a_broken_line_closes_what_it_was_for_and_no_more),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
