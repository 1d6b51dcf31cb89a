// SPDX-License-Identifier: MIT
/* Android's calls while a process waits, forks, starts threads or loses its rights. */
#include <cutils/properties.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/time.h>
#include <sysprops.h>
#include <time.h>

#include "kselftest_harness.h"

#define NAMES 6000
#define THREADS 3
#define FD_LIMIT 256

static const struct timespec patience = { .tv_sec = 120 };

static void count_info(const prop_info *info, void *cookie)
{
	(void)info;
	++*(int *)cookie;
}

static int count_readable(void)
{
	int count = 0;

	return __system_property_foreach(count_info, &count) ? -1 : count;
}

static int count_descriptors(void)
{
	int count = 0;

	for (int fd = 0; fd < FD_LIMIT; fd++)
		count += fcntl(fd, F_GETFD) >= 0;
	return count;
}

static bool parent_is_asleep(void)
{
	char path[32], state = 0;
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/stat", getppid());
	file = fopen(path, "r");
	if (!file || fscanf(file, "%*d %*s %c", &state) != 1)
		_exit(1);
	fclose(file);
	return state == 'S';
}

static void set_once_asleep(const char *name)
{
	if (fork())
		return;
	while (!parent_is_asleep())
		usleep(1000);
	_exit(!!__system_property_set(name, "child"));
}

TEST(wait_returns_at_once_for_an_old_serial)
{
	const prop_info *info;
	uint32_t old, serial;

	ASSERT_EQ(0, __system_property_set("test.old", "1"));
	info = __system_property_find("test.old");
	old = __system_property_serial(info);
	ASSERT_EQ(0, __system_property_set("test.old", "2"));
	EXPECT_TRUE(__system_property_wait(info, old, &serial, &(struct timespec){}));
	EXPECT_EQ(__system_property_serial(info), serial);
	EXPECT_FALSE(__system_property_wait(info, serial, &serial, &(struct timespec){}));
}

TEST(a_set_in_a_forked_child_wakes_each_kind_of_wait)
{
	const struct timespec longest = { .tv_sec = ~0ul >> 1, .tv_nsec = 999999999 };
	const struct timespec *timeouts[] = { &patience, &longest, NULL };
	const prop_info *info;
	uint32_t old, serial;

	ASSERT_EQ(0, __system_property_set("test.wake", "parent"));
	info = __system_property_find("test.wake");
	for (int i = 0; i < 3; i++) {
		old = __system_property_serial(info);
		set_once_asleep("test.wake");
		ASSERT_TRUE(__system_property_wait(info, old, &serial, timeouts[i]));
		EXPECT_LT(old, serial);
		EXPECT_EQ(__system_property_serial(info), serial);
	}

	old = __system_property_area_serial();
	set_once_asleep("test.wake.new");
	ASSERT_TRUE(__system_property_wait(NULL, old, &serial, &patience));
	EXPECT_NE(NULL, __system_property_find("test.wake.new"));

	set_once_asleep("test.wake.any");
	EXPECT_LT(serial, __system_property_wait_any(serial));
	EXPECT_NE(NULL, __system_property_find("test.wake.any"));
}

static void do_nothing(int signal)
{
	(void)signal;
}

static void start_ticks(void (*handler)(int signal), int period_us)
{
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = handler }, NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){ { 0, period_us }, { 0, period_us } }, NULL);
}

static int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ll + now.tv_nsec;
}

TEST(a_wait_lasts_its_whole_time_out_despite_signals)
{
	const struct timespec timeout = { .tv_nsec = 99900000 };
	uint32_t serial = 7;
	const prop_info *info;
	int64_t start;

	ASSERT_EQ(0, __system_property_set("test.still", "1"));
	info = __system_property_find("test.still");
	start_ticks(do_nothing, 10000);
	start = now_ns();
	EXPECT_FALSE(
		__system_property_wait(info, __system_property_serial(info), &serial, &timeout));
	EXPECT_LE(timeout.tv_nsec, now_ns() - start);
	EXPECT_EQ(7, serial);
}

TEST(no_call_leaks_a_descriptor)
{
	char value[PROP_VALUE_MAX];
	uint32_t serial;
	int before;

	ASSERT_EQ(0, __system_property_set("test.leak", "1"));
	before = count_descriptors();
	for (int i = 0; i < 20; i++) {
		EXPECT_EQ(0, __system_property_set("test.leak", "1"));
		EXPECT_EQ(-1, __system_property_set("test.typed.int", "x"));
		EXPECT_EQ(1, __system_property_get("test.leak", value));
		EXPECT_FALSE(__system_property_wait(NULL, __system_property_area_serial(), &serial,
						    &(struct timespec){ .tv_nsec = 1 }));
		EXPECT_EQ(0, __system_properties_init());
		EXPECT_LT(0, count_readable());
	}
	EXPECT_EQ(before, count_descriptors());
}

TEST(a_program_may_close_and_reuse_all_its_descriptors)
{
	char value[PROP_VALUE_MAX];
	const prop_info *info;

	ASSERT_EQ(0, __system_property_set("test.closed", "1"));
	info = __system_property_find("test.closed");
	for (int fd = 3; fd < FD_LIMIT; fd++)
		close(fd);
	EXPECT_EQ(0, __system_property_set("test.closed", "22"));
	EXPECT_EQ(2, __system_property_read(info, NULL, value));

	for (int fd = 3; fd < FD_LIMIT; fd++)
		ASSERT_EQ(fd, dup2(STDIN_FILENO, fd));
	EXPECT_EQ(0, __system_property_set("test.closed", "333"));
	EXPECT_EQ(3, __system_property_read(info, NULL, value));
	EXPECT_EQ(FD_LIMIT, count_descriptors());
}

static char names[NAMES][48];
static const prop_info *found[THREADS + 1][NAMES];
static pthread_barrier_t start_line;
static int cursor;

static void *find_all(void *cookie)
{
	const prop_info **results = cookie;

	pthread_barrier_wait(&start_line);
	for (int i = 0; i < NAMES; i++) {
		__atomic_store_n(&cursor, i, __ATOMIC_RELAXED);
		results[i] = __system_property_find(names[i]);
	}
	return NULL;
}

static void find_in_handler(int signal)
{
	int i = __atomic_load_n(&cursor, __ATOMIC_RELAXED);

	(void)signal;
	__atomic_store_n(&found[THREADS][i], __system_property_find(names[i]), __ATOMIC_RELAXED);
}

TEST(threads_and_signal_handlers_find_one_pointer_for_a_name)
{
	char value[PROP_VALUE_MAX];
	pthread_t threads[THREADS];

	for (int i = 0; i < NAMES; i++) {
		snprintf(names[i], sizeof(names[i]), "test.enough.names.to.fill.a.chunk.%d", i);
		ASSERT_EQ(0, __system_property_set(names[i], names[i]));
	}
	pthread_barrier_init(&start_line, NULL, THREADS);
	start_ticks(find_in_handler, 2000);
	for (int t = 1; t < THREADS; t++)
		ASSERT_EQ(0, pthread_create(&threads[t], NULL, find_all, found[t]));
	find_all(found[0]);
	for (int t = 1; t < THREADS; t++)
		pthread_join(threads[t], NULL);
	start_ticks(do_nothing, 0);

	for (int i = 0; i < NAMES; i++) {
		const prop_info *info = __system_property_find(names[i]);

		for (int t = 0; t < THREADS; t++)
			ASSERT_EQ(info, found[t][i]);
		ASSERT_TRUE(!found[THREADS][i] || found[THREADS][i] == info);
		__system_property_read(info, NULL, value);
		ASSERT_STREQ(names[i], value);
	}
}

TEST(init_drops_what_a_new_domain_may_not_read)
{
	static const char app[] = "u:r:untrusted_app:s0";
	int fd = open("/proc/self/attr/current", O_WRONLY);
	char value[PROP_VALUE_MAX];
	const prop_info *info;
	uint32_t serial;
	int before;

	ASSERT_EQ(0, __system_property_set("test.secret.a", "hidden"));
	info = __system_property_find("test.secret.a");
	ASSERT_EQ(6, __system_property_read(info, NULL, value));
	before = count_readable();

	ASSERT_LT(0, write(fd, app, sizeof(app)));
	ASSERT_EQ(0, __system_properties_init());
	EXPECT_EQ(0, __system_property_read(info, NULL, value));
	EXPECT_EQ(0, __system_property_get("test.secret.a", value));
	EXPECT_STREQ("", value);
	EXPECT_EQ(NULL, __system_property_find("test.secret.a"));
	EXPECT_FALSE(__system_property_wait(info, 1, &serial, NULL));
	EXPECT_EQ(before - 1, count_readable());
	EXPECT_EQ(-1, __system_property_set("test.secret.a", "v"));
}

static void keep_pointer(void *cookie, const char *name, const char *value, uint32_t serial)
{
	(void)name;
	(void)serial;
	*(const char **)cookie = value;
}

TEST(a_forced_value_leaves_the_pointer_to_the_old_one_unchanged)
{
	struct sysprops_change forced = { "ro.test.forced", "second",
					  .flags = SYSPROPS_CHANGE_FORCE };
	const char *first, *second, *deleted;
	const prop_info *info;

	ASSERT_EQ(0, system("guest reload allow_force=1") ?: sysprops_set(forced.name, "first"));
	info = __system_property_find(forced.name);
	__system_property_read_callback(info, keep_pointer, &first);
	ASSERT_EQ(0, sysprops_apply(&forced, NULL));
	__system_property_read_callback(info, keep_pointer, &second);
	forced.value = NULL;
	ASSERT_EQ(0, sysprops_apply(&forced, NULL));
	__system_property_read_callback(info, keep_pointer, &deleted);
	EXPECT_STREQ("first", first);
	EXPECT_STREQ("second", second);
	EXPECT_STREQ("", deleted);
}

TEST(with_no_store_calls_fail_softly)
{
	char value[PROP_VALUE_MAX];
	uint32_t serial;

	ASSERT_EQ(0, sysprops_use_device("/dev/absent"));
	EXPECT_EQ(0, __system_property_get("a", value));
	EXPECT_EQ(1, property_get("a", value, "d"));
	EXPECT_EQ(NULL, __system_property_find("a"));
	EXPECT_EQ(NULL, __system_property_find_nth(0));
	EXPECT_EQ(UINT32_MAX, __system_property_area_serial());
	EXPECT_EQ(UINT32_MAX, __system_property_wait_any(0));
	EXPECT_FALSE(__system_property_wait(NULL, 0, &serial, NULL));
	EXPECT_EQ(-1, count_readable());
	EXPECT_EQ(-1, property_list(NULL, NULL));
	EXPECT_EQ(-1, __system_properties_init());
	EXPECT_EQ(-1, __system_property_set("a", "v"));
	EXPECT_EQ(ENODEV, errno);
}

TEST_HARNESS_MAIN
