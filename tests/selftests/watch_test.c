// SPDX-License-Identifier: MIT
/* Watches: what they report, in which order, and what a slow reader costs. */
#include <sched.h>

#include "lib/common.h"

TEST(an_event_describes_its_change)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;
	struct child setter;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.before", "1"));
	ASSERT_EQ(0, sysprops_watch(NULL, 0, 0, &stream));
	EXPECT_NO_EVENT(stream);

	setter = START(RADIO, sysprops_set("gsm.a", "two\nlines"));
	EXPECT_EVENT(stream, &event, SET, "gsm.a", "two\nlines");
	EXPECT_EQ(0, result_of(setter));
	EXPECT_EQ(9, event.value_len);
	EXPECT_EQ(serial_of("gsm.a"), event.serial);
	EXPECT_EQ(setter.pid, (pid_t)event.pid);
	EXPECT_EQ(1001, event.uid);

	EXPECT_EQ(-EILSEQ, sysprops_set("gsm.a", "\xff"));
	ASSERT_EQ(0, sysprops_delete("gsm.a"));
	EXPECT_EVENT(stream, &event, DELETE, "gsm.a", "");
	EXPECT_EQ(serial_of(NULL), event.serial);
	EXPECT_EQ(getpid(), (pid_t)event.pid);

	ASSERT_EQ(0, sysprops_set(repeated('n', 255), repeated('x', 8192)));
	EXPECT_EVENT(stream, &event, SET, repeated('n', 255), repeated('x', 8192));
	EXPECT_NO_EVENT(stream);
}

static int watch_names(size_t count, uint32_t flags, struct sysprops_stream **stream)
{
	const char **names = calloc(count, sizeof(*names));

	for (size_t i = 0; i < count; i++)
		must(asprintf((char **)&names[i], "test.%zu", i) > 0);
	return sysprops_watch_with(names, count, 0, flags, stream);
}

TEST(a_watch_of_whole_names_reports_no_longer_one)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;

	fresh_store();
	EXPECT_EQ(0, AS(APP, watch_names(64, SYSPROPS_WATCH_NAMES, &stream)));
	EXPECT_EQ(-EBADMSG, AS(APP, watch_names(65, SYSPROPS_WATCH_NAMES, &stream)));
	EXPECT_EQ(-EBADMSG, watch_names(65, 0, &stream));
	ASSERT_EQ(0, watch_names(1000, SYSPROPS_WATCH_NAMES, &stream));

	ASSERT_EQ(0, sysprops_set("test.9x", "1") ?: sysprops_set("test.1000", "1"));
	EXPECT_NO_EVENT(stream);
	ASSERT_EQ(0, sysprops_set("test.999", "1"));
	EXPECT_EVENT(stream, &event, SET, "test.999", "1");
	EXPECT_NO_EVENT(stream);
}

TEST(a_watch_can_have_the_session_of_a_setter_that_has_gone)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;
	struct child leader;

	fresh_store();
	ASSERT_EQ(0, watch_names(1, SYSPROPS_WATCH_SESSIONS, &stream));
	leader = START(ROOT, setsid() < 0 || system("setprop test.0 1; true"));
	EXPECT_EQ(0, result_of(leader));
	EXPECT_EVENT(stream, &event, SET, "test.0", "1");
	EXPECT_EQ(leader.pid, (pid_t)event.pid);
}

static int setter_as_seen_from_inside(int ready)
{
	struct sysprops_stream *stream = watch("", 0);
	struct sysprops_event event;

	must(write(ready, "", 1) == 1 && !sysprops_stream_next(stream, &event, PATIENCE_MS));
	must(!event.pid && !explain(event.name).pid);
	return event.uid;
}

TEST(ids_are_those_of_the_watchers_namespaces)
{
	struct child watcher;
	int ready[2];

	fresh_store();
	ASSERT_EQ(0, pipe(ready));
	watcher = START(APP, enter_user_namespace()	   ?:
				     unshare(CLONE_NEWPID) ?:
				     AS(ROOT, setter_as_seen_from_inside(ready[1])));
	ASSERT_EQ(1, read(ready[0], &(char){ 0 }, 1));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(65534, result_of(watcher));
}

TEST(prefixes_are_bytes_and_a_change_is_reported_once)
{
	static const char *const prefixes[] = { "test.a", "test.a.b", "test.a", "gsm.",
						"net.exact" };
	static const char *const silent[] = { "test.b", "test", "gsm", "net.exac", "x.test.a" };
	static const char *const reported[] = { "test.a", "test.ab", "test.a.b.c", "gsm.x",
						"net.exact" };
	struct sysprops_stream *stream, *other;
	struct sysprops_event event;

	fresh_store();
	ASSERT_EQ(0, sysprops_watch(prefixes, ARRAY_SIZE(prefixes), 0, &stream));
	/* Closing a watch must leave another's prefixes of the same and of lesser lengths. */
	sysprops_stream_close(watch("test.a", 0));
	sysprops_stream_close(watch(repeated('n', 255), 0));
	other = watch("test.b", 0);

	for (size_t i = 0; i < ARRAY_SIZE(reported); i++)
		ASSERT_EQ(0, sysprops_set(silent[i], "0") ?: sysprops_set(reported[i], "1"));
	for (size_t i = 0; i < ARRAY_SIZE(reported); i++)
		EXPECT_EVENT(stream, &event, SET, reported[i], "1");
	EXPECT_NO_EVENT(stream);
	EXPECT_EVENT(other, &event, SET, "test.b", "0");
	EXPECT_NO_EVENT(other);
}

TEST(events_of_racing_setters_come_in_order)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;
	struct child setters[2];
	int next[2] = {};

	fresh_store();
	stream = watch("test.", 1 << 20);
	for (int i = 0; i < 2; i++)
		setters[i] = START(APP, set_numbered(format("test.%d.", i), 1000, "1"));
	for (uint64_t serial = 1; serial <= 2000; serial++) {
		int setter;

		ASSERT_EQ(0, sysprops_stream_next(stream, &event, PATIENCE_MS));
		ASSERT_EQ(serial, event.serial);
		ASSERT_LE(serial, serial_of(NULL));
		setter = (pid_t)event.pid == setters[1].pid;
		ASSERT_STREQ(format("test.%d.%d", setter, next[setter]++), event.name);
	}
	EXPECT_EQ(2000, result_of(setters[0]) + result_of(setters[1]));
}

TEST(a_slow_reader_gets_one_overflow_and_then_goes_on)
{
	struct sysprops_stream *slow, *roomy;
	struct sysprops_event event;

	fresh_store();
	slow = watch("test.", SYSPROPS_WATCH_QUEUE_MIN);
	roomy = watch("test.", 1 << 20);
	for (unsigned int round = 1; round <= 2; round++) {
		uint64_t next = serial_of(NULL) + 1;

		ASSERT_EQ(1000, set_numbered("test.", 1000, "value"));
		while (!sysprops_stream_next(slow, &event, 0) && event.type == SYSPROPS_EVENT_SET)
			ASSERT_EQ(next++, event.serial);
		EXPECT_EQ(SYSPROPS_EVENT_OVERFLOW, event.type);
		EXPECT_EQ(next, event.serial);
		EXPECT_STREQ("", event.name);
		EXPECT_NO_EVENT(slow);
		EXPECT_EQ(round, status().overflows);
	}
	for (int i = 0; i < 2000; i++)
		EXPECT_EVENT(roomy, &event, SET, format("test.%d", i % 1000), "value");
}

#define NAMES 50

static int churn(void)
{
	uint64_t random = 1;

	for (int i = 1; i <= 5000; i++) {
		const char *name = format("test.%u", random_below(&random, NAMES));

		if (random_below(&random, 4))
			must(!sysprops_set(name, format("%0200d", i)));
		else
			sysprops_delete(name);
	}
	return 0;
}

static void mirror_event(int *mirror, const struct sysprops_event *event)
{
	if (event->type != SYSPROPS_EVENT_OVERFLOW) {
		mirror[atoi(event->name + strlen("test."))] = atoi(event->value);
		return;
	}
	for (int i = 0; i < NAMES; i++)
		mirror[i] = atoi(value_of(format("test.%d", i)));
}

TEST(a_reader_that_rereads_at_each_overflow_ends_up_right)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;
	int mirror[NAMES] = {};
	struct child setter;

	fresh_store();
	stream = watch("test.", SYSPROPS_WATCH_QUEUE_MIN);
	setter = START(ROOT, churn());
	await(status().overflows);
	for (int i = 0; is_running(setter); i++) {
		if (!sysprops_stream_next(stream, &event, 1))
			mirror_event(mirror, &event);
		if (i % 100 == 0)
			doze();
	}
	while (!sysprops_stream_next(stream, &event, 0))
		mirror_event(mirror, &event);

	EXPECT_EQ(0, result_of(setter));
	for (int i = 0; i < NAMES; i++)
		EXPECT_EQ(atoi(value_of(format("test.%d", i))), mirror[i]);
}

TEST(read_and_poll_behave_as_for_any_descriptor)
{
	static const char first[] = "\x30\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0";
	char events[2 * SYSPROPS_EVENT_MAX];
	struct child reader;
	int fd;

	fresh_store();
	fd = open_device();
	EXPECT_EQ(-EBADFD, or_errno(read(fd, events, sizeof(events))));
	ASSERT_EQ(0, call(fd, SYSPROPS_IOC_WATCH, &ARGS(watch)));
	EXPECT_FALSE(is_readable(fd));

	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(-EBADMSG, or_errno(read(fd, events, SYSPROPS_EVENT_MAX - 1)));
	EXPECT_EQ(-EFAULT, or_errno(read(fd, before_a_hole(8), SYSPROPS_EVENT_MAX)));
	EXPECT_TRUE(is_readable(fd));
	memset(events, 1, sizeof(events));
	EXPECT_EQ(48, read(fd, events, sizeof(events)));
	EXPECT_EQ(0, memcmp(events, first, 16));
	EXPECT_EQ(0, memcmp(events + 24, "\1\0\x20\0\6\0\1\0test.a\0001\0\0\0\0\0\0\0\0", 24));
	EXPECT_FALSE(is_readable(fd));

	/* An event is never split. */
	ASSERT_EQ(2, set_numbered("test.", 2, repeated('x', 8192)));
	EXPECT_EQ(8232, read(fd, events, SYSPROPS_EVENT_MAX));
	EXPECT_TRUE(is_readable(fd));
	EXPECT_EQ(8232, read(fd, events, SYSPROPS_EVENT_MAX));

	reader = START(ROOT, or_errno(read(fd, events, sizeof(events))));
	await(strstr(read_file(format("/proc/%d/stat", reader.pid)), ") S "));
	ASSERT_EQ(0, sysprops_set("test.a", "2"));
	EXPECT_EQ(48, result_of(reader));

	interrupt_often();
	EXPECT_EQ(-EINTR, or_errno(read(fd, events, sizeof(events))));
	ASSERT_EQ(0, fcntl(fd, F_SETFL, O_NONBLOCK));
	EXPECT_EQ(-EAGAIN, or_errno(read(fd, events, sizeof(events))));
}

TEST(signals_do_not_end_a_wait_for_an_event)
{
	struct sysprops_stream *stream;
	int64_t start;

	fresh_store();
	stream = watch("", 0);
	interrupt_often();
	start = now_ms();
	EXPECT_EQ(-ETIMEDOUT, sysprops_stream_next(stream, &(struct sysprops_event){}, 100));
	EXPECT_LE(start + 100, now_ms());
}

static int start_raw(int fd, const char *prefixes, __u32 len, __u32 queue_size)
{
	return call(fd, SYSPROPS_IOC_WATCH,
		    &ARGS(watch, .prefixes = ADDRESS(prefixes), .prefixes_len = len,
			  .queue_size = queue_size));
}

TEST(a_malformed_watch_is_refused)
{
	const char *many[SYSPROPS_WATCH_PREFIXES_MAX + 1];
	static const char empties[1 << 15];
	struct sysprops_stream *stream;
	int fd;

	fresh_store();
	fd = open_device();
	EXPECT_REFUSED(EBADMSG, start_raw(fd, NULL, 0, SYSPROPS_WATCH_QUEUE_MIN / 2));
	EXPECT_REFUSED(EBADMSG, start_raw(fd, NULL, 0, SYSPROPS_WATCH_QUEUE_MAX * 2));
	EXPECT_REFUSED(EBADMSG, start_raw(fd, NULL, 0, SYSPROPS_WATCH_QUEUE_MIN + 8));
	EXPECT_REFUSED(EBADMSG, start_raw(fd, "unended", 7, 0));
	EXPECT_REFUSED(EBADMSG, start_raw(fd, empties, SYSPROPS_WATCH_PREFIXES_MAX + 1, 0));
	EXPECT_REFUSED(EBADMSG, start_raw(fd, empties, sizeof(empties), 0));
	EXPECT_REFUSED(ENAMETOOLONG, start_raw(fd, repeated('n', 256), 257, 0));
	EXPECT_EQ(0, start_raw(fd, empties, SYSPROPS_WATCH_PREFIXES_MAX, 0));
	EXPECT_REFUSED(EBUSY, start_raw(fd, NULL, 0, 0));
	EXPECT_REFUSED(EBUSY,
		       call(fd, SYSPROPS_IOC_ATTACH, &ARGS(attach, .role = SYSPROPS_ROLE_SAVER)));

	for (size_t i = 0; i < ARRAY_SIZE(many); i++)
		many[i] = strdup(repeated('n', 255));
	EXPECT_REFUSED(EBADMSG, sysprops_watch(many, ARRAY_SIZE(many), 0, &stream));
	EXPECT_EQ(0, sysprops_watch(many, ARRAY_SIZE(many) - 1, 0, &stream));
	many[0] = repeated('n', 256);
	EXPECT_REFUSED(ENAMETOOLONG, sysprops_watch(many, 1, 0, &stream));
	EXPECT_EQ(NULL, stream);
}

TEST(stopped_readers_hold_up_no_set_and_cost_no_memory)
{
	struct sysprops_status_args before;
	struct child watcher;
	long used_kib = 0;

	store_with_propd();
	watcher = START(ROOT, watch("", 0) && raise(SIGSTOP));
	ASSERT_EQ(watcher.pid, waitpid(watcher.pid, NULL, WUNTRACED));
	ASSERT_EQ(0, kill(propd_pid(), SIGSTOP));

	for (int round = 0; round < 1000; round++) {
		EXPECT_EQ(50, set_numbered("test.", 50, format("%090d", round)));
		EXPECT_EQ(50, set_numbered("persist.test.", 50, format("%090d", round)));
		if (!round) {
			before = status();
			used_kib = kernel_memory_kib();
		}
	}
	/* To keep every change would take 14,000 KiB. */
	EXPECT_GT(used_kib + 2000, kernel_memory_kib());
	EXPECT_EQ(before.memory, status().memory);
	EXPECT_EQ(before.bookkeeping, status().bookkeeping);
	EXPECT_EQ(50, status().unsaved);
	EXPECT_LE(1, status().overflows);

	ASSERT_EQ(0, kill(propd_pid(), SIGCONT));
	EXPECT_EQ(0, sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, PATIENCE_MS, NULL));
	EXPECT_STREQ(format("%090d", 999), read_file("/data/property/persist.test.49"));
	kill_child(watcher);
}

TEST_HARNESS_MAIN
