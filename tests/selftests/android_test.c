// SPDX-License-Identifier: MIT
/* <sys/system_properties.h> and <cutils/properties.h>: results and limits. */
#include <cutils/properties.h>
#include <errno.h>
#define _REALLY_INCLUDE_SYS__SYSTEM_PROPERTIES_H_
#include <sys/_system_properties.h>
#include <sysprops.h>

#include "kselftest_harness.h"
#include "util/alloc.h"

#define LONG_NOTICE "Must use __system_property_read_callback() to read"
#define GUARD 0x5a

struct reading {
	char name[SYSPROPS_NAME_MAX + 1];
	char value[SYSPROPS_VALUE_SIZE];
	uint32_t serial;
	int calls;
};

static const char *filled(size_t len)
{
	static char text[SYSPROPS_VALUE_SIZE + 1];

	memset(text, 'x', len);
	text[len] = '\0';
	return text;
}

static void record(void *cookie, const char *name, const char *value, uint32_t serial)
{
	struct reading *reading = cookie;

	strcpy(reading->name, name);
	strcpy(reading->value, value);
	reading->serial = serial;
	reading->calls++;
}

TEST(unset_and_empty_both_read_as_nothing)
{
	char value[PROP_VALUE_MAX] = "stale";

	EXPECT_EQ(0, __system_property_get("test.unset", value));
	EXPECT_STREQ("", value);
	EXPECT_EQ(NULL, __system_property_find("test.unset"));
	EXPECT_EQ(NULL, __system_property_find("illegal..name"));

	ASSERT_EQ(0, __system_property_set("test.empty", NULL));
	EXPECT_EQ(0, __system_property_get("test.empty", value));
	EXPECT_NE(NULL, __system_property_find("test.empty"));
}

TEST(set_takes_91_bytes_and_more_only_for_ro)
{
	char value[PROP_VALUE_MAX];

	EXPECT_EQ(0, __system_property_set("test.limit", filled(91)));
	EXPECT_EQ(-1, __system_property_set("test.limit", filled(92)));
	EXPECT_GT(0, property_set("test.limit", filled(92)));
	EXPECT_EQ(91, __system_property_get("test.limit", value));
	EXPECT_STREQ(filled(91), value);

	EXPECT_EQ(-1, __system_property_set("ro.test.limit", filled(SYSPROPS_VALUE_MAX + 1)));
	EXPECT_EQ(0, __system_property_set("ro.test.limit", filled(SYSPROPS_VALUE_MAX)));
}

TEST(a_refused_set_gives_minus_one_and_leaves_errno)
{
	ASSERT_EQ(0, property_set("ro.test.once", ""));
	errno = EXDEV;
	EXPECT_EQ(-1, __system_property_set("ro.test.once", ""));
	EXPECT_EQ(-1, __system_property_set(NULL, "v"));
	EXPECT_EQ(-1, __system_property_set("", "v"));
	EXPECT_EQ(-1, __system_property_set("test.bytes", "\xff"));
	EXPECT_EQ(-1, __system_property_set("test.typed.int", "v"));
	EXPECT_EQ(EXDEV, errno);
}

TEST(a_long_value_never_overruns_the_short_buffer)
{
	char value[PROP_VALUE_MAX + 1] = { [PROP_VALUE_MAX] = GUARD };
	struct reading reading = {};
	const prop_info *info;

	ASSERT_EQ(0, sysprops_set("test.long", filled(92)));
	info = __system_property_find("test.long");
	ASSERT_NE(NULL, info);

	EXPECT_EQ(50, __system_property_get("test.long", value));
	EXPECT_STREQ(LONG_NOTICE, value);
	value[0] = '\0';
	EXPECT_EQ(50, __system_property_read(info, NULL, value));
	EXPECT_STREQ(LONG_NOTICE, value);
	EXPECT_EQ(50, property_get("test.long", value, "default"));
	EXPECT_EQ(GUARD, value[PROP_VALUE_MAX]);

	ASSERT_EQ(0, sysprops_set("test.long", filled(SYSPROPS_VALUE_MAX)));
	__system_property_read_callback(info, record, &reading);
	EXPECT_EQ(1, reading.calls);
	EXPECT_STREQ(filled(SYSPROPS_VALUE_MAX), reading.value);
	EXPECT_EQ(__system_property_serial(info), reading.serial);
}

static void keep_pointer(void *cookie, const char *name, const char *value, uint32_t serial)
{
	(void)name;
	(void)serial;
	*(const char **)cookie = value;
}

static const char *pointer_to(const char *name)
{
	const char *value = NULL;

	__system_property_read_callback(__system_property_find(name), keep_pointer, &value);
	return value;
}

TEST(the_pointer_to_a_read_only_value_is_permanent)
{
	const char *a, *b, *big;

	ASSERT_EQ(0, sysprops_set("ro.test.a", "apple") ?: sysprops_set("ro.test.b", "banana"));
	ASSERT_EQ(0, sysprops_set("ro.test.big", filled(5000)));
	a = pointer_to("ro.test.a");
	big = pointer_to("ro.test.big");
	b = pointer_to("ro.test.b");
	EXPECT_STREQ("apple", a);

	/* A reload moves every record. */
	ASSERT_EQ(0, sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, 0, NULL));
	EXPECT_EQ(a, pointer_to("ro.test.a"));
	EXPECT_EQ(big, pointer_to("ro.test.big"));
	EXPECT_STREQ("apple", a);
	EXPECT_STREQ("banana", b);
	EXPECT_STREQ(filled(5000), big);
}

static void add_line(void *lines, const char *name, const char *value, uint32_t serial)
{
	(void)serial;
	if (!strncmp(name, "test.again.", strlen("test.again.")))
		sprintf(strchr(lines, '\0'), "%s=%s ", name + strlen("test.again."), value);
}

static void add_property(const prop_info *info, void *lines)
{
	__system_property_read_callback(info, add_line, lines);
}

static const char *listing(void)
{
	static char lines[64];

	*lines = '\0';
	return __system_property_foreach(add_property, lines) ? "failed" : lines;
}

TEST(a_later_listing_shows_what_has_taken_a_place)
{
	ASSERT_EQ(0, sysprops_set("test.again.a", "1"));
	EXPECT_STREQ("a=1 ", listing());
	ASSERT_EQ(0, sysprops_set("test.again.a", "2"));
	EXPECT_STREQ("a=2 ", listing());
	ASSERT_EQ(0, sysprops_delete("test.again.a") ?: sysprops_set("test.again.b", "3"));
	EXPECT_STREQ("b=3 ", listing());
	ASSERT_EQ(0, sysprops_delete("test.again.b"));
	EXPECT_STREQ("", listing());
}

TEST(read_cuts_the_name_and_the_callback_does_not)
{
	static const char whole[] = "test.name.of.thirty.two.bytes.ab";
	char name[PROP_NAME_MAX + 1] = { [PROP_NAME_MAX] = GUARD }, value[PROP_VALUE_MAX];
	struct reading reading = {};

	ASSERT_EQ(0, __system_property_set(whole, "v"));
	EXPECT_EQ(1, __system_property_read(__system_property_find(whole), name, value));
	EXPECT_STREQ("test.name.of.thirty.two.bytes.a", name);
	EXPECT_EQ(GUARD, name[PROP_NAME_MAX]);
	__system_property_read_callback(__system_property_find(whole), record, &reading);
	EXPECT_STREQ(whole, reading.name);
}

TEST(setting_the_same_value_raises_both_serials)
{
	uint32_t serial, area_serial;
	const prop_info *info;

	ASSERT_EQ(0, __system_property_set("test.serial", "v"));
	info = __system_property_find("test.serial");
	serial = __system_property_serial(info);
	ASSERT_EQ(0, __system_property_set("test.serial.other", "v"));
	EXPECT_EQ(serial, __system_property_serial(info));

	area_serial = __system_property_area_serial();
	ASSERT_EQ(0, __system_property_set("test.serial", "v"));
	EXPECT_LT(serial, __system_property_serial(info));
	EXPECT_LT(area_serial, __system_property_area_serial());
}

TEST(a_prop_info_follows_its_name_through_a_delete)
{
	struct reading reading = {};
	char value[PROP_VALUE_MAX];
	const prop_info *info;

	ASSERT_EQ(0, __system_property_set("test.life.a", "first"));
	info = __system_property_find("test.life.a");
	EXPECT_EQ(5, __system_property_read(info, NULL, value));
	ASSERT_EQ(0, sysprops_delete("test.life.a"));
	ASSERT_EQ(0, __system_property_set("test.life.b", "other"));

	EXPECT_EQ(NULL, __system_property_find("test.life.a"));
	EXPECT_EQ(0, __system_property_serial(info));
	__system_property_read_callback(info, record, &reading);
	EXPECT_EQ(1, reading.calls);
	EXPECT_STREQ("", reading.value);

	ASSERT_EQ(0, __system_property_set("test.life.a", "second"));
	EXPECT_EQ(info, __system_property_find("test.life.a"));
	EXPECT_EQ(6, __system_property_read(info, NULL, value));
}

static void compare_with_nth(const prop_info *info, void *cookie)
{
	unsigned int *matches = cookie;

	*matches += info == __system_property_find_nth(*matches);
}

TEST(foreach_and_find_nth_agree_on_every_property)
{
	struct sysprops_status_args status;
	unsigned int matches = 0;

	ASSERT_EQ(0, sysprops_status(&status, sizeof(status)));
	EXPECT_EQ(0, __system_property_foreach(compare_with_nth, &matches));
	EXPECT_EQ(status.properties, matches);
	EXPECT_EQ(NULL, __system_property_find_nth(matches));
}

TEST(add_and_update_take_lengths)
{
	char value[PROP_VALUE_MAX];
	prop_info *info;

	EXPECT_EQ(0, __system_property_add("test.added!", 10, "one!", 3));
	EXPECT_EQ(-1, __system_property_add("test.added", 10, "again", 5));
	EXPECT_EQ(-1, __system_property_add("", 0, "v", 1));
	EXPECT_EQ(-1, __system_property_add(filled(256), 256, "v", 1));
	EXPECT_EQ(-1, __system_property_add("test.big", 8, filled(92), 92));
	EXPECT_EQ(-1, __system_property_add("test.nul", 8, "a\0b", 3));
	EXPECT_EQ(3, __system_property_get("test.added", value));

	info = (prop_info *)__system_property_find("test.added");
	EXPECT_EQ(-1, __system_property_update(info, filled(92), 92));
	EXPECT_EQ(0, __system_property_update(info, filled(92), 91));
	EXPECT_EQ(91, __system_property_get("test.added", value));
}

TEST(set_up_calls_have_fixed_results)
{
	EXPECT_EQ(0, __system_properties_init());
	EXPECT_EQ(0, __system_properties_zygote_reload());
	EXPECT_EQ(-1, __system_property_area_init());
	EXPECT_EQ(0, access(PROP_DIRNAME, F_OK) ?: access("/dev/socket/" PROP_SERVICE_NAME, F_OK));
	EXPECT_EQ(-1, __system_property_set_filename("/dev/other"));
}

TEST(the_default_stands_for_unset_or_empty_and_is_cut)
{
	char value[PROPERTY_VALUE_MAX + 1] = { [PROPERTY_VALUE_MAX] = GUARD };

	EXPECT_EQ(0, property_get("test.default", value, NULL));
	EXPECT_EQ(91, property_get("test.default", value, filled(92)));
	EXPECT_STREQ(filled(91), value);
	EXPECT_EQ(GUARD, value[PROPERTY_VALUE_MAX]);
	ASSERT_EQ(0, property_set("test.default", ""));
	EXPECT_EQ(1, property_get("test.default", value, "d"));
	ASSERT_EQ(0, property_set("test.default", "set"));
	EXPECT_EQ(3, property_get("test.default", value, "d"));
	EXPECT_STREQ("set", value);
}

TEST(booleans_are_exact_words)
{
	static const struct {
		const char *value;
		int result;
	} cases[] = {
		{ "1", 1 },    { "y", 1 },  { "yes", 1 }, { "on", 1 },	{ "true", 1 },
		{ "0", 0 },    { "n", 0 },  { "no", 0 },  { "off", 0 }, { "false", 0 },
		{ "True", 7 }, { "1 ", 7 }, { " 1", 7 },  { "2", 7 },	{ "", 7 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, property_set("test.flag", cases[i].value));
		EXPECT_EQ(cases[i].result, property_get_bool("test.flag", 7))
		TH_LOG("for '%s'", cases[i].value);
	}
	EXPECT_EQ(7, property_get_bool("test.unset", 7));
	EXPECT_EQ(7, property_get_bool(NULL, 7));
}

TEST(numbers_are_read_loosely_within_their_range)
{
	static const struct {
		const char *value;
		int32_t narrow;
		int64_t wide;
	} cases[] = {
		{ "0x1f", 31, 31 },
		{ "017", 15, 15 },
		{ " \t-12 apples", -12, -12 },
		{ "2147483647", INT32_MAX, INT32_MAX },
		{ "2147483648", 7, 2147483648 },
		{ "-2147483648", INT32_MIN, INT32_MIN },
		{ "-2147483649", 7, -2147483649 },
		{ "9223372036854775807", 7, INT64_MAX },
		{ "9223372036854775808", 7, 7 },
		{ "-9223372036854775808", 7, INT64_MIN },
		{ "-9223372036854775809", 7, 7 },
		{ "apples", 7, 7 },
		{ "", 7, 7 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, property_set("test.number", cases[i].value));
		errno = EXDEV;
		EXPECT_EQ(cases[i].narrow, property_get_int32("test.number", 7));
		EXPECT_EQ(cases[i].wide, property_get_int64("test.number", 7));
		EXPECT_EQ(EXDEV, errno);
	}
	EXPECT_EQ(7, property_get_int32(NULL, 7));
	EXPECT_EQ(7, property_get_int64(NULL, 7));
}

static void record_listed(const char *key, const char *value, void *cookie)
{
	if (!strcmp(key, "test.listed"))
		record(cookie, key, value, 0);
}

TEST(the_list_has_long_values_whole)
{
	struct reading reading = {};

	ASSERT_EQ(0, sysprops_set("test.listed", filled(500)));
	EXPECT_EQ(0, property_list(record_listed, &reading));
	EXPECT_EQ(1, reading.calls);
	EXPECT_STREQ(filled(500), reading.value);
}

TEST_HARNESS_MAIN
