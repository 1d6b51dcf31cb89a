// SPDX-License-Identifier: MIT
/* The library's readers: get, the typed getters, handles and foreach. */
#include <malloc.h>

#include "lib/common.h"

TEST(get_tells_unset_empty_and_too_long_apart)
{
	char *value = before_a_hole(6);
	size_t needed;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "hello") ?: sysprops_set("test.empty", ""));
	errno = EXDEV;

	EXPECT_EQ(5, sysprops_get("test.a", value, 6, &needed));
	EXPECT_STREQ("hello", value);
	EXPECT_EQ(6, needed);
	EXPECT_EQ(-ERANGE, sysprops_get("test.a", value + 1, 5, &needed));
	EXPECT_STREQ("", value + 1);
	EXPECT_EQ(6, needed);
	EXPECT_EQ(-ERANGE, sysprops_get("test.a", NULL, 0, &needed));
	EXPECT_EQ(6, needed);

	EXPECT_EQ(0, sysprops_get("test.empty", value + 5, 1, &needed));
	EXPECT_EQ(1, needed);
	EXPECT_EQ(-ENOENT, sysprops_get("test.unset", value, 6, &needed));
	EXPECT_STREQ("", value);
	EXPECT_EQ(0, needed);
	EXPECT_EQ(-EINVAL, sysprops_get(NULL, value, 6, NULL));
	EXPECT_EQ(-ENAMETOOLONG, sysprops_get(repeated('n', 256), value, 6, NULL));
	EXPECT_EQ(-EINVAL, sysprops_set("a b", "1"));
	EXPECT_EQ(EXDEV, errno);
}

TEST(a_read_stays_within_the_name_and_the_buffer)
{
	char *const end = before_a_hole(0), *const name_end = before_a_hole(0);

	fresh_store();
	for (int len = 1; len <= 40; len++) {
		char *name = strcpy(name_end - len - 1, repeated('n', len));
		struct sysprops_handle handle = SYSPROPS_HANDLE(name);

		ASSERT_EQ(0, sysprops_set(name, name));
		for (int size = 0; size <= 42; size++) {
			int wanted = size > len ? len : -ERANGE;

			ASSERT_EQ(wanted, sysprops_get(name, end - size, size, NULL));
			ASSERT_EQ(wanted, sysprops_read(&handle, end - size, size, NULL));
			if (size)
				ASSERT_STREQ(size > len ? name : "", end - size);
		}
	}
}

static const char *holding(const char *value)
{
	must(!sysprops_set("test.a", value));
	return "test.a";
}

TEST(typed_getters_convert_or_leave_the_default)
{
	uint64_t amount = 7;
	int64_t number = 7;
	double real = 7;
	bool flag = true;

	fresh_store();
	EXPECT_EQ(-ENOENT, sysprops_get_bool("test.a", &flag));
	EXPECT_EQ(-ENOENT, sysprops_get_int("test.a", &number));
	EXPECT_EQ(-ENOENT, sysprops_get_uint("test.a", &amount));
	EXPECT_EQ(-ENOENT, sysprops_get_double("test.a", &real));
	EXPECT_EQ(-EDOM, sysprops_get_bool(holding(""), &flag));
	EXPECT_EQ(-EDOM, sysprops_get_bool(holding("2"), &flag));
	EXPECT_EQ(-EDOM, sysprops_get_int(holding("12x"), &number));
	EXPECT_EQ(-EDOM, sysprops_get_int(holding("9223372036854775808"), &number));
	EXPECT_EQ(-EDOM, sysprops_get_int(holding(repeated('1', 600)), &number));
	EXPECT_EQ(-EDOM, sysprops_get_uint(holding("-1"), &amount));
	EXPECT_EQ(-EDOM, sysprops_get_size(holding("12"), &amount));
	EXPECT_EQ(-EDOM, sysprops_get_double(holding("1e999"), &real));
	EXPECT_EQ(-EDOM, sysprops_get_double(holding("0x10"), &real));
	EXPECT_TRUE(flag && number == 7 && amount == 7 && real == 7);

	EXPECT_TRUE(!sysprops_get_bool(holding("off"), &flag) && !flag);
	EXPECT_TRUE(!sysprops_get_bool(holding("y"), &flag) && flag);
	EXPECT_TRUE(!sysprops_get_int(holding("-0x10"), &number) && number == -16);
	EXPECT_TRUE(!sysprops_get_int(holding("010"), &number) && number == 10);
	EXPECT_TRUE(!sysprops_get_uint(holding("18446744073709551615"), &amount) && !~amount);
	EXPECT_TRUE(!sysprops_get_size(holding("5g"), &amount) && amount == 5ULL << 30);
	EXPECT_TRUE(!sysprops_get_double(holding("-1.25e2"), &real) && real == -125);
}

TEST(short_numbers_are_read_as_strtoul_reads_them)
{
	uint64_t state = 1, amount;

	fresh_store();
	for (int i = 0; i < 3000; i++) {
		char text[10] = "", *end;
		unsigned long wanted;

		for (int at = random_below(&state, 9); at >= 0; at--)
			text[at] = random_below(&state, 12) ? '0' + random_below(&state, 10) :
							      "/:?@a."[random_below(&state, 6)];
		wanted = strtoul(text, &end, 10);
		ASSERT_EQ(*end ? -EDOM : 0, sysprops_get_uint(holding(text), &amount));
		ASSERT_TRUE(*end || amount == wanted);
	}
}

TEST(a_handle_follows_its_name)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.a");
	uint64_t serial;

	fresh_store();
	EXPECT_STREQ("<ENOENT>", value_through(&handle));
	for (int len = 0; len <= 8192; len = 2 * len + 1) {
		ASSERT_EQ(0, sysprops_set("test.a", repeated('x', len)));
		EXPECT_STREQ(repeated('x', len), value_through(&handle));
		ASSERT_EQ(0, sysprops_set("test.a", repeated('y', len)));
		EXPECT_STREQ(repeated('y', len), value_through(&handle));
		EXPECT_STREQ(repeated('y', len), value_through(&handle));
	}
	EXPECT_EQ(-ERANGE, sysprops_read(&handle, NULL, 0, &serial));
	EXPECT_EQ(serial_of("test.a"), serial);

	ASSERT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(-ENOENT, sysprops_read(&handle, NULL, 0, &serial));
	EXPECT_EQ(0, serial);
	ASSERT_EQ(0, sysprops_set("test.a", "again"));
	EXPECT_STREQ("again", value_through(&handle));
}

TEST(a_handle_never_yields_what_took_its_place)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.a");
	const struct sysprops_area_header *area;
	const struct sysprops_record *place;
	__u32 epoch;

	fresh_store();
	area = map_area(open_device());
	ASSERT_EQ(0, sysprops_set("test.keeps.the.page", "1") ?: sysprops_set("test.a", "mine"));
	ASSERT_STREQ("mine", value_through(&handle));
	place = find_record(area, "test.a");
	epoch = area->epoch;

	ASSERT_EQ(0, sysprops_delete("test.a") ?: sysprops_set("test.b", "theirs"));
	ASSERT_EQ(place, find_record(area, "test.b"));
	ASSERT_EQ(epoch, area->epoch);
	EXPECT_STREQ("<ENOENT>", value_through(&handle));
	ASSERT_EQ(0, sysprops_set("test.a", "elsewhere"));
	EXPECT_STREQ("elsewhere", value_through(&handle));
}

TEST(a_handle_survives_relabelling_and_a_growing_index)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.a");
	uint64_t serial;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	serial = serial_of("test.a");
	ASSERT_STREQ("1", value_through(&handle));
	ASSERT_EQ(0, relabel("test.a", "secret_prop"));
	EXPECT_STREQ("1", value_through(&handle));
	ASSERT_EQ(3000, set_numbered("test.n", 3000, "other"));
	EXPECT_STREQ("1", value_through(&handle));
	EXPECT_EQ(serial, serial_of("test.a"));
}

static int note_and_stop(const struct sysprops_property *property, void *visits)
{
	must(property->name_len == strlen(property->name));
	must(property->value_len == strlen(property->value));
	must(!strcmp(property->value, value_of(property->name)));
	must(property->serial == serial_of(property->name));
	return ++*(int *)visits == 3 ? 42 : 0;
}

TEST(foreach_gives_whole_properties_until_told_to_stop)
{
	int visits = 0;

	fresh_store();
	EXPECT_EQ(0, sysprops_foreach(note_and_stop, &visits));
	EXPECT_EQ(0, visits);
	ASSERT_EQ(0, sysprops_set(repeated('n', 255), repeated('x', 8192)));
	ASSERT_EQ(5, set_numbered("test.", 5, ""));
	EXPECT_EQ(42, sysprops_foreach(note_and_stop, &visits));
	EXPECT_EQ(3, visits);
}

#define STABLE 200

/* Between visits the index grows and shrinks, records move, and places are freed and reused. */
static int visit_and_disturb(const struct sysprops_property *property, void *visits)
{
	static int turn;
	int number;

	if (sscanf(property->name, "test.stable.%d", &number) != 1)
		return 0;
	((int *)visits)[number]++;

	must(!sysprops_set(format("test.stable.%d", turn * 7 % STABLE), repeated('x', turn)));
	switch (turn++) {
	case 20:
		return set_numbered("test.more.", 3000, "") - 3000;
	case 60:
		return delete_numbered("test.early.", 50) - 50;
	case 100:
		return relabel("test.stable.1", "secret_prop");
	case 140:
		return delete_numbered("test.more.", 3000) - 3000;
	}
	return 0;
}

TEST(foreach_visits_what_stays_exactly_once)
{
	int visits[STABLE] = {};

	fresh_store();
	ASSERT_EQ(50, set_numbered("test.early.", 50, ""));
	ASSERT_EQ(STABLE, set_numbered("test.stable.", STABLE, ""));
	EXPECT_EQ(0, sysprops_foreach(visit_and_disturb, visits));
	for (int i = 0; i < STABLE; i++)
		ASSERT_EQ(1, visits[i]);
}

static struct sysprops_handle shared_handle = SYSPROPS_HANDLE("test.a");

static int read_in_every_way(void)
{
	uint64_t serial;
	int64_t number;
	char value[16];

	return sysprops_get("test.a", value, sizeof(value), NULL) != 2 ||
	       sysprops_read(&shared_handle, value, sizeof(value), NULL) != 2 ||
	       sysprops_get_int("test.a", &number) || sysprops_serial("test.a", &serial) ||
	       sysprops_serial(NULL, &serial) || get_result("test.unset") != -ENOENT ||
	       count_listed("test.a") != 1;
}

/* musl does not count. There only an allocation that makes a system call is caught. */
static size_t allocated_bytes(void)
{
#ifdef __GLIBC__
	return mallinfo2().uordblks;
#else
	return 0;
#endif
}

static int read_until_value_is(const char *wanted)
{
	size_t allocated = allocated_bytes();

	forbid_system_calls();
	while (strcmp(value_of("test.a"), wanted))
		if (read_in_every_way())
			return 1;
	return allocated_bytes() != allocated;
}

TEST(reads_after_fork_make_no_system_call_and_allocate_nothing)
{
	struct child reader;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "10"));
	ASSERT_EQ(0, read_in_every_way());
	EXPECT_EQ(KILLED_BY(SIGSYS), AS(APP, forbid_system_calls() ?: sysprops_set("test.a", "")));

	reader = START(APP, read_until_value_is("99"));
	await(number_in_file(format("/proc/%d/status", reader.pid), "Seccomp:"));
	ASSERT_EQ(1000, set_numbered("test.n", 1000, "makes the index grow"));
	ASSERT_EQ(0, relabel("test.a", "default_prop"));
	ASSERT_EQ(0, sysprops_set("test.a", "99"));
	EXPECT_EQ(0, result_of(reader));
}

static volatile sig_atomic_t handled, failed;

static void on_alarm(int signal)
{
	(void)signal;
	failed |= read_in_every_way();
	handled++;
}

TEST(reads_work_in_signal_handlers_from_the_first)
{
	fresh_store();
	ASSERT_EQ(0, AS(ROOT, sysprops_set("test.a", "10")));
	signal(SIGALRM, on_alarm);
	errno = EXDEV;
	raise(SIGALRM);
	EXPECT_EQ(EXDEV, errno);

	for (int round = 1; round <= 200; round++) {
		ualarm(200 + round, 0);
		for (int i = 0; handled <= round; i++) {
			ASSERT_EQ(0, read_in_every_way());
			if (i % 16 == 0)
				ASSERT_EQ(0, sysprops_set("test.a", format("%d", 10 + i % 90)));
		}
	}
	EXPECT_FALSE(failed);
}

TEST_HARNESS_MAIN
