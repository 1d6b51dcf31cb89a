// SPDX-License-Identifier: MIT
/* The copy for bionic, in each format, follows the store whatever happens to its writer. */
#include <sys/mman.h>
#include <sys/stat.h>

#include "lib/android_area.h"
#include "lib/common.h"
#include "lib/daemon.h"
#include "lib/property_client.h"

#define CHECK(name) static void name(struct __test_metadata *_metadata, const char *form)
#define LONG_NAME "test.name.of.thirty.two.bytes.ab"

static bool is_flat(const char *form)
{
	return !strcmp(form, "flat");
}

static const char *file_of_tests(const char *form)
{
	return strcmp(form, "directory") ? AREA : AREA "/u:object_r:test_prop:s0";
}

/* The checks after this one use the copy that it starts. */
CHECK(has_sets_and_deletes)
{
	const struct sysprops_change together[] = { { .name = "test.a", .value = "back" },
						    { .name = "test.a.b", .value = "together" } };
	const struct bionic_record *held;
	struct stat about;

	must(!system("guest stop-propd && rm -rf " AREA));
	create_file(PROPD_CONFIG, "");
	must(!system("guest reload allow_force=1"));
	must(!sysprops_set("test.before", "early"));
	keep_area(form, strcmp(form, "directory") ? "read_control = off\n" : "");
	bionic_open(AREA);
	EXPECT_TRUE(reported(format("android area: %s at " AREA "\n", form)));
	EXPECT_STREQ("early", bionic_get("test.before"));
	EXPECT_STREQ("2", bionic_get("ro.property_service.version"));

	must(!sysprops_set("test.a", repeated('v', 91)) && !sysprops_set("test.a.b", "below"));
	EXPECT_COPIED("test.a", repeated('v', 91));
	held = bionic_find("test.a");
	must(!sysprops_set("test.a", repeated('v', 92)));
	EXPECT_COPIED("test.a", BIONIC_NOTICE);
	must(!sysprops_delete("test.a"));
	EXPECT_COPIED("test.a", "<none>");
	EXPECT_STREQ("", bionic_read(held));
	must(!sysprops_transact(together, 2, NULL, NULL));
	EXPECT_COPIED("test.a.b", "together");
	EXPECT_STREQ("back", bionic_read(held));
	EXPECT_EQ(0, count_differences());

	ASSERT_EQ(0, stat(file_of_tests(form), &about));
	EXPECT_GT(about.st_size, 8 << 20);
	EXPECT_LT(about.st_blocks * 512, 256 << 10);
}

CHECK(leaves_out_only_what_it_cannot_hold)
{
	bionic_open(AREA);
	must(!sysprops_set(LONG_NAME, "1") && !sysprops_set("ro.test.long", repeated('v', 8192)));
	EXPECT_COPIED(LONG_NAME, is_flat(form) ? "<none>" : "1");
	EXPECT_EQ(is_flat(form), reported("leaves out: 1 with a name of 32 bytes or more"));
	EXPECT_STREQ(is_flat(form) ? BIONIC_NOTICE : repeated('v', 8192),
		     bionic_get("ro.test.long"));
	EXPECT_STREQ(BIONIC_NOTICE, bionic_read(bionic_find("ro.test.long")));
	must(!sysprops_delete(LONG_NAME));
	EXPECT_FALSE(reported("leaves out"));
}

CHECK(keeps_a_pointer_to_a_forced_value_unchanged)
{
	const char *held;

	bionic_open(AREA);
	must(!sysprops_set("ro.test.forced", "first"));
	settle();
	held = bionic_find("ro.test.forced")->value;
	must(!CHANGE("ro.test.forced", "second", .flags = SYSPROPS_CHANGE_FORCE));
	EXPECT_COPIED("ro.test.forced", "second");
	EXPECT_STREQ(is_flat(form) ? "second" : "first", held);
	must(!CHANGE("ro.test.forced", NULL, .flags = SYSPROPS_CHANGE_FORCE));
	EXPECT_COPIED("ro.test.forced", "<none>");
	EXPECT_STREQ(is_flat(form) ? "" : "first", held);
}

static struct child waiting_on(const uint32_t *word)
{
	uint32_t old = *word;
	struct child child = START(APP, bionic_wait(word, old));

	await(strstr(read_file(format("/proc/%d/stat", child.pid)), ") S "));
	return child;
}

CHECK(wakes_futex_waits)
{
	struct child on_record, on_any;

	(void)form;
	bionic_open(AREA);
	on_record = waiting_on(&bionic_find("test.a")->serial);
	on_any = waiting_on(bionic_serial());
	must(!sysprops_set("test.new", "1"));
	EXPECT_EQ(0, result_of(on_any));
	EXPECT_TRUE(is_running(on_record));
	must(!sysprops_set("test.a", "back"));
	EXPECT_EQ(0, result_of(on_record));
}

/* A value is one letter, as many times as that letter says. */
static int set_patterns(int count)
{
	for (int i = 0; i < count; i++) {
		must(!sysprops_set("test.race", repeated('a' + i % 26, 1 + i % 26 * 3)));
		if (sysprops_delete(format("test.r%d", i % 101)))
			must(!sysprops_set(format("test.r%d", i % 101), format("%d", i)));
	}
	return 0;
}

static int count_bad_reads(void)
{
	int bad = 0;

	for (const char *value; strcmp(value = bionic_get("test.race"), "end");) {
		bad += strcmp(value, repeated(*value, 1 + (*value - 'a') * 3)) != 0;
		bad += strcmp(bionic_get("test.before"), "early") != 0;
	}
	return bad;
}

CHECK(gives_a_racing_reader_no_torn_value)
{
	struct child reader;

	(void)form;
	bionic_open(AREA);
	set_patterns(1);
	settle();
	reader = START(APP, count_bad_reads());
	set_patterns(2500);
	must(!sysprops_set("test.race", "end"));
	EXPECT_EQ(0, result_of(reader));
}

/* The changes that are queued before each request keep the copy behind, unless the reply waits. */
CHECK(has_a_value_when_the_socket_answers)
{
	int stale = 0;

	(void)form;
	bionic_open(AREA);
	for (int i = 0; i < 300; i++) {
		char value[16];
		int fd;

		sprintf(value, "%d", i);
		if (i % 100 < 2) {
			pause_android();
			set_patterns(500);
		}
		fd = i % 2 ? client_start_v1("test.socket", value) :
			     client_start_v2("test.socket", value, strlen(value));
		if (i % 100 < 2)
			resume_android();
		ASSERT_EQ(i % 2 ? CLIENT_CLOSED : 0, client_receive(fd));
		stale += strcmp(value, bionic_get("test.socket")) != 0;
	}
	EXPECT_EQ(0, stale);
}

static void restart_server(void)
{
	int old = android_pid();

	must(!kill(old, SIGKILL));
	await(android_pid() && android_pid() != old);
}

/* The reader's mapping is from before, so the files are the same ones. */
CHECK(equals_the_store_after_sigkill_in_a_burst)
{
	struct child writer;

	(void)form;
	bionic_open(AREA);
	must(!sysprops_set("ro.test.kept", "once"));
	must(!count_differences());
	writer = START(ROOT, set_patterns(INT32_MAX));
	for (int i = 0; i < 2; i++) {
		uint32_t serial = *bionic_serial();

		await(*bionic_serial() - serial > 200);
		restart_server();
	}
	kill_child(writer);
	EXPECT_EQ(0, count_differences());
}

/* Leaves the record as a writer does that dies in the middle of a value. */
static void tear(const char *form, const char *value)
{
	int fd = open(file_of_tests(form), O_RDWR);
	char *file = mmap(NULL, 1 << 20, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	char *text = memmem(file, 1 << 20, value, strlen(value));

	must(text);
	((uint32_t *)text)[-1] |= 1;
	memset(text, '!', 4);
}

CHECK(mends_a_dirty_record)
{
	struct child reader;

	bionic_open(AREA);
	must(!sysprops_set("test.torn", "whole value"));
	settle();
	pause_android();
	tear(form, "whole value");
	reader = START(APP, strchr(bionic_get("test.torn"), '!') != NULL);
	await(strstr(read_file(format("/proc/%d/stat", reader.pid)), ") S "));
	must(!system("guest stop-propd KILL && guest start-propd"));
	EXPECT_EQ(0, result_of(reader));
	EXPECT_COPIED("test.torn", "whole value");
}

CHECK(resynchronises_after_an_overflow)
{
	uint64_t overflows = status().overflows;

	(void)form;
	bionic_open(AREA);
	must(!sysprops_set("test.doomed", "1"));
	EXPECT_COPIED("test.doomed", "1");
	pause_android();
	for (int i = 0; i < 140; i++)
		must(!sysprops_set("test.flood", repeated('v', 8192)));
	must(!sysprops_delete("test.doomed") && !sysprops_set("test.flood", "over"));
	for (int i = 0; i < 200; i++)
		must(!sysprops_set("test.a", repeated('v', 91)));
	must(!sysprops_delete("test.new") && !sysprops_set("test.unseen", "1"));
	ASSERT_GT(status().overflows, overflows);
	resume_android();
	EXPECT_COPIED("test.new", "<none>");
	EXPECT_EQ(0, count_differences());
}

/* clang-format off */
#define ONE(form, check) TEST(form##_##check) { check(_metadata, #form); }
#define ALL(form)						\
	ONE(form, has_sets_and_deletes)				\
	ONE(form, keeps_a_pointer_to_a_forced_value_unchanged)	\
	ONE(form, wakes_futex_waits)				\
	ONE(form, gives_a_racing_reader_no_torn_value)		\
	ONE(form, has_a_value_when_the_socket_answers)		\
	ONE(form, equals_the_store_after_sigkill_in_a_burst)	\
	ONE(form, mends_a_dirty_record)				\
	ONE(form, resynchronises_after_an_overflow)		\
	ONE(form, leaves_out_only_what_it_cannot_hold)
/* clang-format on */

ALL(directory)
ALL(file)
ALL(flat)

TEST_HARNESS_MAIN
