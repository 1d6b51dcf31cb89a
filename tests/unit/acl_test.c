// SPDX-License-Identifier: MIT
#include "parse/rules/acl.h"

#include "lib/parsing.h"

#define ROW "PREFIX [user=NAME|UID] [group=NAME|GID] [app-id] [exact]\n"

static void assert_rows(const char *string, bool foreign, const char *expected)
{
	struct acl acl = { .foreign = foreign };
	struct buffer got = {};

	acl_parse(&acl, text_of(string), &parsing_diag);
	array_for_each(row, &acl)
		buffer_printf(&got, "'%s' %u %u %u\n", row->pattern, row->uid, row->gid,
			      row->flags);
	assert_string_equal(buffer_string(&got), expected);
	buffer_free(&got);
	acl_free(&acl);
}

static void rows_give_ids_and_flags(void **state)
{
	(void)state;
	assert_rows("* user=5\na. group = 7\tuser =6 # caf\xe9\nb exact user=8 app-id\n"
		    "ctl.start$web user=daemon group=daemon\nc user=root\n",
		    false, "'' 5 0 0\n'a.' 6 7 0\n'b' 8 0 3\n'ctl.start$web' 1 1 0\n");
	assert_messages("");
}

static void a_bad_row_grants_nothing(void **state)
{
	(void)state;
	assert_rows("a\nb user=1 exat\nc user=1 user=2\nd user=4294967297\ne user=\n"
		    "f user=1 group=no-such\ng group=1 app-id\nh user=100001 app-id\n"
		    "i group=0\nj user=9\n",
		    false, "'j' 9 0 0\n");
	assert_messages("f:1: error: the row names no user and no group; it is " ROW
			"f:2: error: unexpected 'exat'; a row is " ROW
			"f:3: error: unexpected 'user=2'; a row is " ROW
			"f:4: error: user= needs a name, or a number below 4294967295\n"
			"f:5: error: user= needs a name, or a number below 4294967295\n"
			"f:6: error: there is no group 'no-such' on this machine\n"
			"f:7: error: app-id needs user=\n"
			"f:8: error: an app id is below 100000\n"
			"f:9: warning: group 0 matches nobody; root needs no row\n");
}

static void another_machines_user_is_only_a_warning(void **state)
{
	(void)state;
	assert_rows("a user=no-such\n", true, "");
	assert_messages("f:1: warning: there is no user 'no-such' on this machine\n");
}

static void a_read_row_may_admit_nobody(void **state)
{
	(void)state;
	assert_rows("a. read user=5 group=6\nb read exact\nc user=root read\nread user=7\n", false,
		    "'a.' 5 6 8\n'b' 0 0 9\n'c' 0 0 8\n'read' 7 0 0\n");
	assert_messages("");
}

static void a_bad_read_row_leaves_its_names_to_root(void **state)
{
	struct acl acl = {};
	struct buffer got = {};
	struct diag diag = {};

	(void)state;
	assert_rows("a. read user=no-such\n", false, "'a.' 0 0 8\n");
	assert_messages("f:1: error: there is no user 'no-such' on this machine\n"
			"f:1: warning: so this row lets only root read a.*\n");

	acl_parse(&acl,
		  text_of("b usr=1 read\nc.* read user=1\nd Read user=1\ne read=1\n"
			  "f read,user=1\ng!h read\ni read user=\xff\nj user=read x\nk reader\n"),
		  &diag);
	array_for_each(row, &acl)
		buffer_printf(&got, "%s/%u/%u ", row->pattern, row->uid, row->flags);
	assert_string_equal(buffer_string(&got),
			    "b/0/8 c./0/8 d/0/8 e/0/8 f/0/8 g/0/8 i/0/8 k/0/8 ");
	buffer_free(&got);
	acl_free(&acl);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rows_give_ids_and_flags),
		cmocka_unit_test(a_bad_row_grants_nothing),
		cmocka_unit_test(a_read_row_may_admit_nobody),
		cmocka_unit_test(a_bad_read_row_leaves_its_names_to_root),
		cmocka_unit_test(another_machines_user_is_only_a_warning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
