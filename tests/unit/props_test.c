// SPDX-License-Identifier: MIT
/* Prop files, their imports, dumps and getprop's output. */
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/parsing.h"

static struct props new_props(enum dialect dialect)
{
	return (struct props){ &parsing_diag, dialect, .root = ".", .file_flags = FILE_TRUSTED };
}

static void assert_parsed(const char *string, const char *expected)
{
	struct props props = new_props(DIALECT_CLASSIC);

	props_parse(&props, text_of(string));
	assert_props(&props, expected);
}

static void assert_imported(const char *path, const char *expected)
{
	struct props props = new_props(DIALECT_CLASSIC);

	props_import(&props, path);
	assert_props(&props, expected);
}

static void a_value_is_all_after_the_first_equals(void **state)
{
	(void)state;
	assert_parsed(" a \t= b = c # d\t\n\t# e=f\ng=\"h\\n\"\nempty=\nimport = ${x}\n",
		      "a=b = c # d\nempty=\ng=\"h\\n\"\nimport=${x}\n");
	assert_messages(
		"f:1: warning: the value of a holds a '#' and what follows it; a comment needs a line of its own\n"
		"f:3: warning: the value of g includes its quotes; leave them out\n"
		"f:5: warning: the value of import is not expanded; write the value itself, or use setprop in an rc file\n");
}

static void a_likely_slip_is_named_and_the_value_stays(void **state)
{
	(void)state;
	assert_parsed("a=1 # note\nb=1\xc2\xa0\nc==1\nd:=1\ne=x, \\\nf=#fff\ng=a#b it's\n",
		      "a=1 # note\nb=1\xc2\xa0\nc==1\nd:=1\ne=x, \\\nf=#fff\ng=a#b it's\n");
	assert_messages(
		"f:1: warning: the value of a holds a '#' and what follows it; a comment needs a line of its own\n"
		"f:2: warning: the value of b starts or ends with a no-break space (U+00A0); remove it\n"
		"f:3: warning: the value of c starts with '='; write one '=', not two\n"
		"f:4: warning: the name d: ends in ':'; write '=', not ':='\n"
		"f:5: warning: the value of e ends in a backslash, which joins no lines; write it on one\n");
}

static void the_kernels_log_is_kept_out_of_getprops_output(void **state)
{
	(void)state;
	assert_parsed("[    1.000001] audit: type=1400\n[a]: [1]\n<6>[   12.345678] usb: up [ok]\n"
		      "[b]: [2[   13.000000] eth0: down\n3]\n[c]: [[1.5]]\n",
		      "a=1\nb=2[   13.000000] eth0: down\n3\nc=[1.5]\n");
	assert_messages(
		"f:1: warning: a line of the kernel's log is skipped; run 'dmesg -n 1' before getprop\n"
		"f:3: warning: a line of the kernel's log is skipped; run 'dmesg -n 1' before getprop\n"
		"f:4: warning: the kernel's log seems to have run into this value; run 'dmesg -n 1' before getprop\n");
}

static void each_bad_line_has_its_cause_and_the_rest_loads(void **state)
{
	char *string = xasprintf("=\na\xc2\xa0=1\nb=caf\xe9\nc..d=1\nwords\nctl.start=x\ne/f=1\n"
				 "%0256d=1\nlong=%08193d\n\x1b=1\nimport\nimport a b c\ngood=1",
				 0, 0);

	(void)state;
	assert_parsed(string, "good=1\n");
	assert_messages(
		"f:1: error: the name is empty\n"
		"f:2: error: the name 'a\xc2\xa0' holds a no-break space (U+00A0)\n"
		"f:3: error: byte 0xe9 is not UTF-8; save the file as UTF-8\n"
		"f:4: error: the name 'c..d' has a leading, trailing or doubled dot\n"
		"f:5: warning: the line has no '=', and is skipped\n"
		"f:6: warning: ctl.start is a command, and is ignored in a file\n"
		"f:7: error: the name 'e/f' holds '/'; use letters, digits and . _ - @ :\n"
		"f:8: error: the name is 256 bytes long; the limit is 255\n"
		"f:9: error: the value is 8193 bytes long; the limit is 8192\n"
		"f:10: error: the name '\\x1b' holds '\\x1b'; use letters, digits and . _ - @ :\n"
		"f:11: error: expected 'import PATH [NAME|PREFIX*]'\n"
		"f:12: error: expected 'import PATH [NAME|PREFIX*]'\n");
	free(string);
}

static void the_dialect_picks_among_ro_values_and_says_so(void **state)
{
	static const char string[] = "ro.a=1\nro.a=1\nro.a=2\nb=3\nb=4\n";
	struct props modern = new_props(DIALECT_MODERN);
	char *note;

	(void)state;
	assert_parsed(string, "b=4\nro.a=1\n");
	assert_messages(
		"f:3: warning: ro.a has two values: f:1 wins over f:3; in the modern dialect it would lose\n"
		"f:5: warning: b has two values: f:5 wins over f:4\n");

	props_parse(&modern, text_of(string));
	note = prop_note(&modern, props_find(&modern, "ro.a"));
	assert_string_equal(note, "f:3, overriding '1' from f:1");
	free(note);
	assert_props(&modern, "b=4\nro.a=2\n");
	assert_messages(
		"f:3: warning: ro.a has two values: f:3 wins over f:1; in the classic dialect it would lose\n"
		"f:5: warning: b has two values: f:5 wins over f:4\n");
}

static void contexts_refuse_a_line_of_the_wrong_type(void **state)
{
	struct props props = new_props(DIALECT_MODERN);
	struct contexts contexts = {};

	(void)state;
	contexts_parse(&contexts, text_of("n u:r:n exact int\n"), &parsing_diag);
	contexts_finish(&contexts, DIALECT_MODERN);
	props.contexts = &contexts;
	props_parse(&props, text_of("n=1\nn=x\nro.n=2\n"));
	assert_props(&props, "n=1\nro.n=2\n");
	assert_messages(
		"f:2: error: the value of n is not of type int (f:1)\n"
		"f:3: warning: ro.n is labelled u:object_r:default_prop:s0; the classic dialect would label it u:r:n\n");
	contexts_free(&contexts);
}

static void a_filter_admits_only_its_names_and_no_imports(void **state)
{
	(void)state;
	put_file("top", "import /d/sub a\nimport d/sub b.*\nimport /gone\nimport /gone\n");
	put_file("d/sub", "a=1\nab=2\nb.c=3\nb=4\nimport deep\n");
	put_file("d/deep", "b.deep=5\n");
	assert_imported("/top", "a=1\nb.c=3\n");
	assert_messages("./top:3: warning: import of ./gone skipped: there is no such file\n");
	assert_imported("/d/sub", "a=1\nab=2\nb=4\nb.c=3\nb.deep=5\n");
}

static void an_import_may_be_a_dump_or_getprops_output(void **state)
{
	(void)state;
	put_file("dump", "# sysprops dump 1\na=\"x\\ny\"\nb=\"2\"\n");
	put_file("phone", "[c]: [3=3]\n[d]: [4]\n");
	put_file("whole", "import dump\nimport phone\n");
	put_file("filtered", "import dump b\nimport phone d*\nafter=5\n");
	assert_imported("/whole", "a=x\ny\nb=2\nc=3=3\nd=4\n");
	assert_imported("/filtered", "after=5\nb=2\nd=4\n");
	assert_messages("");
}

static void an_import_sees_boot_values_but_not_the_files(void **state)
{
	struct props props = new_props(DIALECT_MODERN);

	(void)state;
	put_file("top", "own=x\nimport /${ro.boot.sku}\nimport /${own}\nimport /${own:-y}\n"
			"import /${own\n");
	put_file("x", "x=1\n");
	put_file("y", "y=1\n");
	put_file("z", "z=1\n");
	props_add(&props, "ro.boot.sku", "z", place_at("boot", 0), PROP_FIXED);
	props_import(&props, "/top");
	assert_props(&props, "own=x\nro.boot.sku=z\ny=1\nz=1\n");
	assert_messages(
		"./top:3: warning: import of /${own} skipped: a property in the path is not set yet\n"
		"./top:5: error: '${' has no closing '}'\n");
}

static void a_cycle_is_refused_under_any_name(void **state)
{
	(void)state;
	put_file("a", "import /b\na=1\n");
	put_file("b", "import /./a\nb=1\n");
	assert_imported("/a", "a=1\nb=1\n");
	assert_messages("./b:1: error: import cycle: ././a is already being read\n");
}

/* Files 0 to @last, each of which but the last imports the next @times over. */
static void put_chain(int last, int times)
{
	for (int i = 0; i <= last; i++) {
		struct buffer contents = {};
		char *name = xasprintf("%d", i);

		for (int n = 0; n < times && i < last; n++)
			buffer_printf(&contents, "import /%d\n", i + 1);
		put_file(name, contents.data ?: "end=1\n");
		buffer_free(&contents);
		free(name);
	}
}

static void imports_nest_sixteen_deep(void **state)
{
	(void)state;
	put_chain(17, 1);
	assert_imported("/1", "end=1\n");
	assert_messages("");
	assert_imported("/0", "");
	assert_messages("./16:1: error: imports are nested more than 16 deep\n");
}

static void imports_that_multiply_are_cut_short(void **state)
{
	(void)state;
	put_chain(2, 100);
	assert_imported("/0", "end=1\n");
	assert_messages("./1:56: error: more than 4096 imports or 32 MiB; the rest are skipped\n");
}

static void unsafe_and_oversized_files_are_refused(void **state)
{
	(void)state;
	put_file("shared", "a=1\n");
	put_file("large", "b=1\n");
	put_file("real", "c=1\n");
	assert_int_equal(chmod("shared", 0664), 0);
	assert_int_equal(truncate("large", FILE_SIZE_MAX + 1), 0);
	assert_int_equal(symlink("real", "link"), 0);
	assert_int_equal(mkfifo("pipe", 0600), 0);

	assert_imported("/shared", "");
	assert_imported("/large", "");
	assert_imported("/link", "");
	assert_imported("/pipe", "");
	assert_imported("/missing", "");
	assert_messages(
		"./shared: error: refused, because its group or others may write it (chmod go-w)\n"
		"./large: error: the file is larger than 16 MiB\n"
		"./link: error: refused, because it is a symbolic link\n"
		"./pipe: error: not a regular file\n");
}

static void getprops_output_keeps_lines_and_brackets(void **state)
{
	(void)state;
	assert_parsed("$ adb shell getprop\r\r\n[a]: [ one [1]\r\r\n\r\r\n# two=2]\r\n[b]: []\r\n"
		      "[c]: [[x]] \r\n\r\n[d]: [x\n[e]: [y]]\n[f]: [z]\n$\n[g]: [cut",
		      "a= one [1]\n\n# two=2\nb=\nc=[x]\nd=x\n[e]: [y]\nf=z\n");
	assert_messages("f:1: warning: text outside any '[name]: [value]' is skipped\n"
			"f:9: warning: taken as part of the value that line 8 leaves open\n"
			"f:11: warning: text outside any '[name]: [value]' is skipped\n"
			"f:12: error: the value has no closing ']'\n");
}

static void a_damaged_dump_loses_only_its_bad_lines(void **state)
{
	(void)state;
	assert_parsed(
		"# sysprops dump 1\na=1\nb=\"x\nc=\"\\x00\"\nd=\"x\"y\ne\nf=\"\\\ng=\"\\x41\"\n",
		"g=A\n");
	assert_messages(
		"f:2: error: in a dump, a value stands in double quotes\n"
		"f:3: error: the value has no closing quote\n"
		"f:4: error: a bad escape; there are \\n, \\r, \\t, \\\\, \\\" and \\x01 to \\xff\n"
		"f:5: error: there is text after the closing quote\n"
		"f:6: error: expected name=\"value\"\n"
		"f:7: error: a bad escape; there are \\n, \\r, \\t, \\\\, \\\" and \\x01 to \\xff\n");
	assert_parsed("# sysprops dump 2\na=\"1\"\n", "");
	assert_messages("f: error: this dump is of a later version than 1\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_value_is_all_after_the_first_equals),
		cmocka_unit_test(each_bad_line_has_its_cause_and_the_rest_loads),
		cmocka_unit_test(a_likely_slip_is_named_and_the_value_stays),
		cmocka_unit_test(the_kernels_log_is_kept_out_of_getprops_output),
		cmocka_unit_test(the_dialect_picks_among_ro_values_and_says_so),
		cmocka_unit_test(contexts_refuse_a_line_of_the_wrong_type),
		scratch_test(a_filter_admits_only_its_names_and_no_imports),
		scratch_test(an_import_may_be_a_dump_or_getprops_output),
		scratch_test(an_import_sees_boot_values_but_not_the_files),
		scratch_test(a_cycle_is_refused_under_any_name),
		scratch_test(imports_nest_sixteen_deep),
		scratch_test(imports_that_multiply_are_cut_short),
		scratch_test(unsafe_and_oversized_files_are_refused),
		cmocka_unit_test(getprops_output_keeps_lines_and_brackets),
		cmocka_unit_test(a_damaged_dump_loses_only_its_bad_lines),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
