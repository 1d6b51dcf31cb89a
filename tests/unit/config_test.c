// SPDX-License-Identifier: MIT
#include "parse/config.h"

#include "lib/parsing.h"

static void an_empty_file_gives_androids_paths(void **state)
{
	struct config config;

	(void)state;
	config_parse(&config, text_of(""), &parsing_diag);
	assert_messages("");
	assert_int_equal(config.dialect, DIALECT_CLASSIC);
	assert_true(config.acl && config.read_control && !config.load_policy);
	assert_string_equal(config.persist_dir, "/data/property");
	assert_string_equal(config.acl_files.items[0], "/etc/sysprops/acl");
	assert_false(config_is_given(&config, "prop_files"));
	config_free(&config);
}

static void keys_take_quotes_comments_and_off(void **state)
{
	struct config config;

	(void)state;
	config_parse(&config,
		     text_of("dialect = \"Modern\" # new\nacl=No\nsocket = off\nrc_files =\n"
			     "prop_files = /a#b\t\"/c #d\"\nsystemd_units = web=nginx.service\n"),
		     &parsing_diag);
	assert_messages("");
	assert_int_equal(config.dialect, DIALECT_MODERN);
	assert_false(config.acl);
	assert_null(config.socket);
	assert_int_equal(config.rc_files.count, 0);
	assert_int_equal(config.prop_files.count, 2);
	assert_string_equal(config.prop_files.items[0], "/a#b");
	assert_string_equal(config.prop_files.items[1], "/c #d");
	assert_string_equal(map_get(&config.systemd_units, "web"), "nginx.service");
	config_free(&config);
}

static void a_bad_line_leaves_the_default(void **state)
{
	struct config config;

	(void)state;
	config_parse(&config,
		     text_of("acl = maybe\ncolour = red\nacl\npersist_dir = data\n"
			     "prop_files = /a \"/b\nrun_dir = /x\nrun_dir = /y\n"),
		     &parsing_diag);
	assert_messages("f:1: error: acl takes on or off, not 'maybe'\n"
			"f:2: error: unknown key 'colour'; propd.conf(5) lists them\n"
			"f:3: error: expected 'key = value'\n"
			"f:4: error: persist_dir takes one absolute path, not 'data'\n"
			"f:5: error: prop_files takes absolute paths or off, not '/a \"/b'\n"
			"f:7: warning: run_dir replaces the value on line 6\n");
	assert_true(config.acl);
	assert_string_equal(config.persist_dir, "/data/property");
	assert_false(config_is_given(&config, "prop_files"));
	assert_string_equal(config.run_dir, "/y");
	config_free(&config);
}

static void android_version_picks_a_release_and_its_dialect(void **state)
{
	struct config config;

	(void)state;
	config_parse(&config, text_of("android_version = 8.1\ndialect = classic\n"), &parsing_diag);
	assert_messages("f:2: warning: dialect is ignored, since android_version is given\n");
	assert_int_equal(config.android_version, 8);
	assert_int_equal(config.dialect, DIALECT_MODERN);
	config_free(&config);

	config_parse(&config, text_of("android_version = 27\nandroid_version = 8.\n"),
		     &parsing_diag);
	assert_messages(
		"f:1: error: android_version takes a release from 4 to 16, such as 8.1, not '27'\n"
		"f:2: error: android_version takes a release from 4 to 16, such as 8.1, not '8.'\n");
	assert_int_equal(config.android_version, 0);
	assert_string_equal(config.release->name, "classic");
	config_free(&config);
}

static void a_pattern_or_a_comma_in_a_list_is_pointed_out(void **state)
{
	struct config config;

	(void)state;
	config_parse(&config, text_of("prop_files = /etc/sysprops/*.prop\nrc_files = /a, /b\n"),
		     &parsing_diag);
	assert_messages(
		"f:1: warning: '/etc/sysprops/*.prop' is taken as one file's name: patterns are not expanded, so name the directory\n"
		"f:2: warning: '/a,' is taken as one file's name: only spaces separate paths\n");
	config_free(&config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_empty_file_gives_androids_paths),
		cmocka_unit_test(keys_take_quotes_comments_and_off),
		cmocka_unit_test(android_version_picks_a_release_and_its_dialect),
		cmocka_unit_test(a_pattern_or_a_comma_in_a_list_is_pointed_out),
		cmocka_unit_test(a_bad_line_leaves_the_default),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
