// SPDX-License-Identifier: MIT
/* Sets, deletes, comparisons and batches: what is stored, and what is refused. */
#include <time.h>

#include "lib/common.h"

#define IF_UNSET SYSPROPS_CHANGE_IF_UNSET

TEST(a_set_is_read_back_at_every_length)
{
	static const size_t lengths[] = { 0,  1,  7,  8,    15,	  16,	17,   91,   92,
					  95, 96, 97, 4000, 4056, 4064, 4096, 8191, 8192 };

	fresh_store();
	for (size_t from = 0; from < ARRAY_SIZE(lengths); from++) {
		for (size_t to = 0; to < ARRAY_SIZE(lengths); to += 1 + from % 3) {
			ASSERT_EQ(0, sysprops_set("test.a", repeated('x', lengths[from])));
			ASSERT_EQ(0, sysprops_set("test.a", repeated('y', lengths[to])));
			ASSERT_STREQ(repeated('y', lengths[to]), value_of("test.a"));
		}
	}
	EXPECT_EQ(1, status().properties);
}

TEST(names_of_every_length_stay_apart)
{
	fresh_store();
	for (size_t len = 1; len <= SYSPROPS_NAME_MAX; len++)
		ASSERT_EQ(0, sysprops_set(repeated('n', len), format("%zu", len)));
	for (size_t len = 1; len <= SYSPROPS_NAME_MAX; len++)
		ASSERT_STREQ(format("%zu", len), value_of(repeated('n', len)));
	EXPECT_EQ(0, sysprops_set("Az09_-@:.x", "every kind of character"));
}

TEST(illegal_names_are_refused)
{
	static const char *const names[] = { "",    ".",    ".a",   "a.",  "a..b",	  "a b",
					     "a/b", "a=b",  "a\n",  "a$b", "caf\xc3\xa9", "a\"",
					     "*",   "ctl.", "a\x7f" };
	int fd;

	fresh_store();
	fd = open_device();
	ASSERT_EQ(0, sysprops_set("a", "1"));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_REFUSED(EINVAL, sysprops_set(names[i], "1"));
		EXPECT_REFUSED(EINVAL, sysprops_delete(names[i]));
	}
	EXPECT_REFUSED(EINVAL, sysprops_set(NULL, "1"));
	EXPECT_REFUSED(EINVAL, call(fd, SYSPROPS_IOC_SET,
				    &ARGS(change, .name = ADDRESS("a\0b"), .name_len = 3)));
	EXPECT_REFUSED(ENAMETOOLONG, sysprops_set(repeated('n', 256), "1"));
	EXPECT_REFUSED(ENAMETOOLONG, sysprops_delete(repeated('n', 5000)));
}

TEST(a_value_that_is_too_long_is_refused_not_cut)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "old"));
	EXPECT_REFUSED(EMSGSIZE, sysprops_set("test.a", repeated('x', 8193)));
	EXPECT_REFUSED(EMSGSIZE, sysprops_set("test.new", repeated('x', 8400)));
	EXPECT_REFUSED(EMSGSIZE, CHANGE("test.a", .value = "1", .expected = repeated('x', 8193)));
	EXPECT_REFUSED(EMSGSIZE,
		       call(open_device(), SYSPROPS_IOC_SET,
			    &ARGS(change, STRING(name, "test.a"), .value_len = UINT32_MAX)));
}

TEST(values_are_utf8)
{
	static const char *const good[] = { "\n\t\x01\x7f",    "\xc2\x80",     "\xe0\xa0\x80",
					    "\xed\x9f\xbf",    "\xee\x80\x80", "\xf0\x90\x80\x80",
					    "\xf4\x8f\xbf\xbf" };
	static const char *const bad[] = { "\x80",
					   "\xc0\x80",
					   "\xc1\xbf",
					   "\xc3",
					   "\xc3(",
					   "\xe0\x9f\xbf",
					   "\xe2\x82",
					   "\xed\xa0\x80",
					   "\xed\xbf\xbf",
					   "\xf0\x8f\xbf\xbf",
					   "\xf4\x90\x80\x80",
					   "\xf8\x88\x80\x80\x80",
					   "\xfe",
					   "1234567\xff",
					   "0123456789abcdef\xff" };

	fresh_store();
	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		EXPECT_EQ(0, sysprops_set("test.a", good[i]));
		EXPECT_VALUE("test.a", good[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_REFUSED(EILSEQ, sysprops_set("test.a", bad[i]));
	for (__u32 len = 2; len <= 17; len += 5)
		EXPECT_REFUSED(EILSEQ, call(open_device(), SYSPROPS_IOC_SET,
					    &ARGS(change, STRING(name, "test.a"), .value_len = len,
						  .value = ADDRESS("a\0cdefghijklmnopq"))));
}

TEST(types_are_enforced)
{
	static const struct {
		const char *type, *good[6], *bad[7];
	} types[] = {
		{ "bool", { "1", "0", "true", "false" }, { "2", "yes", "True", "1 0", " 1" } },
		{ "int",
		  { "0", "-9223372036854775808", "9223372036854775807", "+7", "0x7f" },
		  { "9223372036854775808", "-9223372036854775809", "1.0", "-", "0x", "1 " } },
		{ "uint",
		  { "0", "18446744073709551615", "0xFFFFFFFFFFFFFFFF" },
		  { "-1", "18446744073709551616", "0x10000000000000000", "1a" } },
		{ "double",
		  { "1", "-1.5", ".5", "2.", "1e-9" },
		  { ".", "1e", "e1", "nan", "1,5" } },
		{ "size", { "0k", "512m", "4g" }, { "1", "k", "-1k", "1t", "17179869184g" } },
		{ "enum red green", { "red", "green" }, { "re", "reds", "red green", "enum" } },
	};
	struct rule_set *rules;

	fresh_store();
	rules = standard_rules(0);
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		add_context(rules, format("test.type%zu", i), "test_prop")->type =
			add_string(rules, types[i].type);
	ASSERT_EQ(0, load_rules(rules));

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		char name[32];

		sprintf(name, "test.type%zu", i);
		EXPECT_REFUSED(EDOM, sysprops_set(name, types[i].bad[0]));
		EXPECT_EQ(0, sysprops_set(name, ""));
		for (const char *const *value = types[i].good; *value; value++)
			EXPECT_EQ(0, sysprops_set(name, *value));
		for (const char *const *value = types[i].bad; *value; value++)
			EXPECT_REFUSED(EDOM, sysprops_set(name, *value));
		EXPECT_EQ(0, sysprops_delete(name));
	}
}

TEST(a_delete_unsets)
{
	fresh_store();
	EXPECT_REFUSED(ENOENT, sysprops_delete("test.a"));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	ASSERT_EQ(0, sysprops_set("test.b", "2"));
	EXPECT_EQ(0, sysprops_delete("test.a"));
	EXPECT_VALUE("test.a", "<ENOENT>");
	EXPECT_VALUE("test.b", "2");
	EXPECT_EQ(1, status().properties);
	EXPECT_REFUSED(ENOENT, sysprops_delete("test.a"));
}

TEST(ro_names_are_written_once)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("ro.a", ""));
	EXPECT_REFUSED(EROFS, sysprops_set("ro.a", "1"));
	EXPECT_REFUSED(EROFS, sysprops_set("ro.a", ""));
	EXPECT_REFUSED(EROFS, sysprops_delete("ro.a"));
	EXPECT_REFUSED(EROFS, CHANGE("ro.a", .value = "1", .expected = ""));
	EXPECT_REFUSED(EROFS, CHANGE("ro.a", .value = "1", .flags = SYSPROPS_CHANGE_RESET));
	EXPECT_EQ(-EROFS, explain("ro.a").set_result);
	EXPECT_EQ(-EINVAL, explain("ro..a").set_result);

	EXPECT_EQ(0, sysprops_set("root", "1"));
	EXPECT_EQ(0, sysprops_set("root", "2"));
}

TEST(serials_rise_with_each_change)
{
	uint64_t first;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	first = serial_of("test.a");
	EXPECT_NE(0, first);
	EXPECT_EQ(first, serial_of(NULL));

	ASSERT_EQ(0, sysprops_set("test.b", "1"));
	EXPECT_EQ(first, serial_of("test.a"));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(first + 2, serial_of("test.a"));
	ASSERT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(0, serial_of("test.a"));
	EXPECT_EQ(first + 3, serial_of(NULL));
	EXPECT_EQ(first + 3, status().serial);
}

TEST(net_change_follows_net_names_if_the_rules_say_so)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("net.a", "1"));
	EXPECT_VALUE("net.change", "<ENOENT>");

	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	ASSERT_EQ(0, sysprops_set("net.b", "1"));
	EXPECT_VALUE("net.change", "net.b");
	EXPECT_EQ(serial_of("net.b") + 1, serial_of("net.change"));

	ASSERT_EQ(0, sysprops_set("network", "1"));
	ASSERT_EQ(0, sysprops_delete("net.a"));
	EXPECT_REFUSED(EILSEQ, sysprops_set("net.c", "\xff"));
	EXPECT_VALUE("net.change", "net.b");
	ASSERT_EQ(0, sysprops_set("net.change", "its own"));
	EXPECT_VALUE("net.change", "its own");
}

TEST(a_comparison_decides_a_change)
{
	fresh_store();
	EXPECT_REFUSED(ECANCELED, CHANGE("test.a", .value = "1", .expected = "0"));
	EXPECT_EQ(0, CHANGE("test.a", .value = "one", .expected = ""));
	EXPECT_REFUSED(ECANCELED, CHANGE("test.a", .value = "2", .expected = "on"));
	EXPECT_REFUSED(ECANCELED, CHANGE("test.a", .value = "2", .expected = "ones"));
	EXPECT_REFUSED(ECANCELED, CHANGE("test.a", .expected = ""));
	EXPECT_EQ(0, CHANGE("test.a", .value = repeated('x', 8192), .expected = "one"));
	EXPECT_EQ(0, CHANGE("test.a", .expected = repeated('x', 8192)));

	EXPECT_EQ(0, CHANGE("test.a", .value = "", .flags = IF_UNSET));
	EXPECT_REFUSED(ECANCELED, CHANGE("test.a", .value = "1", .flags = IF_UNSET));
}

static int count_up(int times)
{
	while (times) {
		const char *seen = value_of("test.counter");
		int err = CHANGE("test.counter", .value = format("%d", atoi(seen) + 1),
				 .expected = seen);

		if (err && err != -ECANCELED)
			return err;
		times -= !err;
	}
	return 0;
}

TEST(compare_and_set_loses_no_update)
{
	struct child rival;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.counter", "0"));
	rival = START(APP, count_up(2000));
	EXPECT_EQ(0, count_up(2000));
	EXPECT_EQ(0, result_of(rival));
	EXPECT_VALUE("test.counter", "4000");
}

TEST(a_weaker_origin_gives_way)
{
	const uint32_t as_default = SYSPROPS_CHANGE_DEFAULT, as_saved = SYSPROPS_CHANGE_SAVED;

	fresh_store();
	EXPECT_EQ(0, CHANGE("test.a", .value = "1", .flags = as_default, .note = "a.prop:1"));
	EXPECT_EQ(0, CHANGE("test.a", .value = "2", .flags = as_default, .note = "b.prop:2"));
	EXPECT_EQ(SYSPROPS_ORIGIN_DEFAULT, explain("test.a").origin);
	EXPECT_EQ(0, strcmp("b.prop:2", explain("test.a").note));

	EXPECT_EQ(0, CHANGE("test.a", .value = "3", .flags = as_saved));
	EXPECT_EQ(SYSPROPS_ORIGIN_SAVED, explain("test.a").origin);
	EXPECT_REFUSED(EEXIST, CHANGE("test.a", .value = "4", .flags = as_default));
	EXPECT_EQ(0, sysprops_set("test.a", "5"));
	EXPECT_REFUSED(EEXIST, CHANGE("test.a", .value = "6", .flags = as_saved));
	EXPECT_EQ(0, status().refusals);

	EXPECT_EQ(0, CHANGE("test.a", .value = "7", .flags = SYSPROPS_CHANGE_RESET));
	EXPECT_VALUE("test.a", "7");
	EXPECT_EQ(SYSPROPS_ORIGIN_DEFAULT, explain("test.a").origin);
}

TEST(explain_names_the_rule_and_the_last_setter)
{
	struct sysprops_explanation about;
	time_t start = time(NULL);
	struct child setter;

	fresh_store();
	about = explain("gsm.a");
	EXPECT_STREQ("u:object_r:radio_prop:s0", about.label);
	EXPECT_STREQ("gsm.", about.rule);
	EXPECT_STREQ("rules", about.rule_file);
	EXPECT_EQ(2, about.rule_line);
	EXPECT_STREQ("string", about.type);
	EXPECT_EQ(SYSPROPS_ORIGIN_NONE, about.origin);

	setter = START(RADIO, sysprops_set("gsm.a", "1"));
	ASSERT_EQ(0, result_of(setter));
	about = explain("gsm.a");
	EXPECT_EQ(SYSPROPS_ORIGIN_SET, about.origin);
	EXPECT_EQ(setter.pid, (pid_t)about.pid);
	EXPECT_EQ(1001, about.uid);
	EXPECT_EQ(serial_of("gsm.a"), about.serial);
	EXPECT_LE(start, (time_t)about.time);
	EXPECT_GE(time(NULL), (time_t)about.time);
}

TEST(a_batch_judges_each_set_by_itself)
{
	const struct sysprops_change changes[] = {
		{ .name = "test.a", .value = "1" },
		{ .name = "bad name", .value = "1" },
		{ .name = "test.a", .value = "2", .expected = "1" },
		{ .name = "gsm.a", .value = "1" },
		{ .name = "test.secret.a", .value = "1" },
		{ .name = "ctl.start", .value = "test" },
		{ .name = "test.b", .value = "1", .flags = SYSPROPS_CHANGE_DEFAULT },
		{ .name = "persist.test.a", .value = "3" },
	};
	const int wanted[] = { 0, -EINVAL, 0, -EPERM, -EACCES, -ENOTBLK, -ENOKEY, 0 };
	int results[ARRAY_SIZE(changes)];

	fresh_store();
	become(APP);
	EXPECT_EQ(5, sysprops_set_many(changes, ARRAY_SIZE(changes), results));
	for (size_t i = 0; i < ARRAY_SIZE(changes); i++)
		EXPECT_EQ(wanted[i], results[i]);
	EXPECT_VALUE("test.a", "2");
	EXPECT_VALUE("persist.test.a", "3");
	EXPECT_EQ(2, status().properties);
}

TEST(a_long_batch_keeps_its_results_in_place)
{
	static struct sysprops_change changes[1000];
	static int results[1000];

	fresh_store();
	for (int i = 0; i < 1000; i++) {
		changes[i].name = strdup(format(i % 100 == 99 ? "bad %d" : "test.%d", i));
		changes[i].value = changes[i].name;
	}
	EXPECT_EQ(0, sysprops_set_many(changes, 0, results));
	EXPECT_EQ(10, sysprops_set_many(changes, 1000, results));
	for (int i = 0; i < 1000; i++)
		ASSERT_EQ(i % 100 == 99 ? -EINVAL : 0, results[i]);
	EXPECT_VALUE("test.998", "test.998");

	changes[500].value = NULL;
	EXPECT_REFUSED(EBADMSG, sysprops_set_many(changes, 1000, results));
	changes[400].reserved[2] = 1;
	EXPECT_REFUSED(E2BIG, sysprops_set_many(changes, 1000, results));
	EXPECT_REFUSED(E2BIG, sysprops_apply(&changes[400], NULL));
}

TEST_HARNESS_MAIN
