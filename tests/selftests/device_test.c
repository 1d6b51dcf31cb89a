// SPDX-License-Identifier: MIT
/* How the library finds the device, and what it does without one. */
#include <pthread.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "lib/common.h"

#define SECOND_DEVICE "/dev/second"
#define TWO_STORES "devices=" SYSPROPS_DEVICE_NAME ",second"

/* Returns the error that every call gives, or 1 if they differ. */
static int common_error(void)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.a");
	struct sysprops_explanation about;
	struct sysprops_status_args state;
	struct sysprops_stream *stream;
	uint64_t serial = 0;
	char value[16];
	int result;
	bool flag;
	const int results[] = {
		get_result("test.a"),
		sysprops_get_bool("test.a", &flag),
		sysprops_read(&handle, value, sizeof(value), NULL),
		sysprops_serial(NULL, &serial),
		count_listed(""),
		sysprops_remap(),
		sysprops_set("test.a", "1"),
		sysprops_delete("test.a"),
		sysprops_set_many(&(struct sysprops_change){ .name = "a", .value = "" }, 1,
				  &result),
		sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, 0, NULL),
		sysprops_wait("test.a", &serial, SYSPROPS_FOREVER),
		sysprops_wait_value("test.a", "1", SYSPROPS_FOREVER),
		sysprops_watch(NULL, 0, 0, &stream),
		sysprops_attach(SYSPROPS_ROLE_SAVER, &stream),
		sysprops_explain("test.a", &about, sizeof(about)),
		sysprops_status(&state, sizeof(state)),
	};

	for (size_t i = 1; i < ARRAY_SIZE(results); i++)
		if (results[i] != results[0])
			return 1;
	return results[0];
}

static int lowest_free_descriptor(void)
{
	int fd = dup(STDERR_FILENO);

	close(fd);
	return fd;
}

TEST(calls_fail_without_the_device_and_work_once_it_appears)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.a");

	no_store();
	errno = EXDEV;
	EXPECT_EQ(-ENODEV, common_error());
	EXPECT_EQ(EXDEV, errno);
	EXPECT_STREQ("<ENODEV>", value_through(&handle));

	fresh_store();
	EXPECT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_STREQ("1", value_through(&handle));
}

static const char *file_like_an_area(const char *path, off_t size, __u32 version)
{
	const __u32 header[] = { SYSPROPS_AREA_MAGIC, version };
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);

	must(write(fd, header, sizeof(header)) == sizeof(header) && !ftruncate(fd, size));
	close(fd);
	return path;
}

TEST(anything_else_at_the_path_is_refused_and_left_closed)
{
	const char *const paths[] = {
		"/dev/null",
		"/dev/zero",
		"/tmp",
		"/tmp/fifo",
		file_like_an_area("/tmp/empty", 0, SYSPROPS_AREA_VERSION),
		file_like_an_area("/tmp/short", 4096, SYSPROPS_AREA_VERSION),
		file_like_an_area("/tmp/newer", SYSPROPS_AREA_SIZE, SYSPROPS_AREA_VERSION + 1),
	};
	int free_before = lowest_free_descriptor();

	fresh_store();
	mkfifo("/tmp/fifo", 0644);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		setenv("SYSPROPS_DEVICE", paths[i], 1);
		EXPECT_EQ(-EPROTO, common_error());
	}
	EXPECT_EQ(free_before, lowest_free_descriptor());

	unsetenv("SYSPROPS_DEVICE");
	EXPECT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_VALUE("test.a", "1");
}

TEST(another_store_can_be_chosen_until_one_is_read_or_written)
{
	fresh_store_with(TWO_STORES);
	ASSERT_EQ(0, sysprops_use_device("/dev/null"));
	EXPECT_EQ(-EPROTO, common_error());
	ASSERT_EQ(0, sysprops_use_device(DEVICE));
	EXPECT_EQ(-EBUSY, AS(ROOT, count_listed("") ?: sysprops_use_device(SECOND_DEVICE)));
	EXPECT_EQ(-EBUSY, sysprops_set("test.a", "1") ?: sysprops_use_device(SECOND_DEVICE));
}

TEST(dev_sysprops_serves_while_the_usual_path_is_no_device)
{
	static const char *const scenes[] = { "true", "mkdir " DEVICE, "touch " DEVICE };

	no_store();
	must(!load_module("devices=sysprops"));
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		must(!system(scenes[i]));
		EXPECT_EQ(0, AS(ROOT, sysprops_set("test.a", scenes[i])));
		EXPECT_EQ(0, AS(ROOT, strcmp(scenes[i], value_of("test.a"))));
		EXPECT_STREQ("/dev/sysprops", sysprops_device());
		remove(DEVICE);
	}

	fresh_store_with("devices=sysprops,__properties__");
	EXPECT_STREQ(DEVICE, sysprops_device());
	ASSERT_EQ(0, sysprops_set("test.a", "usual"));
	EXPECT_EQ(0, system("test -z \"$(getprop --device /dev/sysprops test.a)\""));
}

TEST(stores_are_independent)
{
	uint64_t *second_id = shared_memory(sizeof(*second_id));

	fresh_store_with(TWO_STORES " max_properties=4");
	ASSERT_EQ(0, AS(ROOT, sysprops_set("ro.a", "first") ?: set_numbered("test.", 9, "") - 3));

	setenv("SYSPROPS_DEVICE", SECOND_DEVICE, 1);
	EXPECT_EQ(-ENOENT, AS(ROOT, get_result("ro.a")));
	EXPECT_EQ(-ENOTCONN, AS(APP, sysprops_set("test.a", "1")));
	EXPECT_EQ(0, AS(ROOT, sysprops_set("ro.a", "second")));
	EXPECT_EQ(0, AS(ROOT, strcmp("second", value_of("ro.a"))));
	EXPECT_NE(0, AS(ROOT, !!(*second_id = status().store_id)));

	EXPECT_EQ(-ENAMETOOLONG, sysprops_use_device(repeated('n', 300)));
	EXPECT_EQ(0, sysprops_use_device(DEVICE));
	EXPECT_STREQ(DEVICE, sysprops_device());
	EXPECT_VALUE("ro.a", "first");
	EXPECT_NE(*second_id, status().store_id);
	EXPECT_EQ(1, status().refusals);
	EXPECT_EQ(-EBUSY, sysprops_use_device(SECOND_DEVICE));
	EXPECT_EQ(0, sysprops_use_device(DEVICE));
}

static int getprop_prints(const char *program, const char *wanted)
{
	return system(format("test \"$(%s test.a 2>/dev/null)\" = '%s'", program, wanted));
}

TEST(a_setuid_program_ignores_the_environment)
{
	fresh_store_with(TWO_STORES);
	ASSERT_EQ(0, set_through(open_device(), "test.a", "first"));
	ASSERT_EQ(0, set_through(open(SECOND_DEVICE, O_RDONLY), "test.a", "second"));
	ASSERT_EQ(0, system("cp /usr/bin/getprop /data/ && chmod 4755 /data/getprop"));

	setenv("SYSPROPS_DEVICE", SECOND_DEVICE, 1);
	EXPECT_EQ(0, AS(USER(2000), getprop_prints("/usr/bin/getprop", "second")));
	EXPECT_EQ(0, AS(USER(2000), getprop_prints("/data/getprop", "first")));

	unsetenv("SYSPROPS_DEVICE");
	setenv("ANDROID_PROPERTY_WORKSPACE", format("%d,0", open(SECOND_DEVICE, O_RDONLY)), 1);
	ASSERT_EQ(0, rename(DEVICE, DEVICE ".hidden"));
	EXPECT_EQ(0, AS(USER(2000), getprop_prints("/usr/bin/getprop", "second")));
	EXPECT_EQ(0, AS(USER(2000), getprop_prints("/data/getprop", "")));
	EXPECT_EQ(0, rename(DEVICE ".hidden", DEVICE));
}

TEST(the_workspace_descriptor_serves_when_the_path_does_not)
{
	static const char *const useless[] = { "", ",1", "x,1", "-1,1", "999,1", "99999999999,1" };
	struct sysprops_stream *first, *second;
	struct sysprops_event event;
	int fd;

	fresh_store();
	fd = open_device();
	ASSERT_EQ(0, chmod(DEVICE, 0400));
	for (size_t i = 0; i < ARRAY_SIZE(useless); i++) {
		setenv("ANDROID_PROPERTY_WORKSPACE", useless[i], 1);
		EXPECT_EQ(-ENODEV, AS(APP, common_error()));
	}
	setenv("ANDROID_PROPERTY_WORKSPACE", format("%d,%u", fd, SYSPROPS_AREA_SIZE), 1);
	EXPECT_EQ(1, AS(APP, sysprops_set("test.a", "1") ?: get_result("test.a")));

	/* Each watch needs an open file of its own. */
	setenv("SYSPROPS_DEVICE", "/dev/absent", 1);
	first = watch("test.", 0);
	second = watch("test.", 0);
	ASSERT_EQ(0, sysprops_set("test.a", "2"));
	EXPECT_EVENT(first, &event, SET, "test.a", "2");
	EXPECT_EVENT(second, &event, SET, "test.a", "2");
	EXPECT_EQ(0, set_through(fd, "test.a", "still open"));
}

TEST(a_reader_keeps_no_descriptor_and_a_writer_one)
{
	int next = lowest_free_descriptor();

	fresh_store();
	EXPECT_VALUE("test.a", "<ENOENT>");
	EXPECT_EQ(next, lowest_free_descriptor());
	EXPECT_EQ(3, set_numbered("test.", 3, ""));
	EXPECT_EQ(-EINVAL, sysprops_set("", ""));
	EXPECT_EQ(FD_CLOEXEC, fcntl(next, F_GETFD));
	EXPECT_EQ(next + 1, lowest_free_descriptor());
}

TEST(the_kept_descriptor_may_be_closed_or_reused)
{
	static const char *const successors[] = { "/dev/null", "/dev/urandom", "/bin/busybox" };
	int kept = lowest_free_descriptor();

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	ASSERT_EQ(0, close(kept));
	EXPECT_EQ(0, sysprops_set("test.a", "2"));

	for (size_t i = 0; i < ARRAY_SIZE(successors); i++, kept++) {
		struct stat theirs, wanted;

		ASSERT_EQ(0, close(kept));
		ASSERT_EQ(kept, open(successors[i], O_RDONLY));
		EXPECT_EQ(0, sysprops_set("test.a", successors[i]));
		EXPECT_VALUE("test.a", successors[i]);
		ASSERT_EQ(0, fstat(kept, &theirs) ?: stat(successors[i], &wanted));
		EXPECT_EQ(wanted.st_ino, theirs.st_ino);
	}

	ASSERT_EQ(0, close(kept));
	ASSERT_EQ(kept, open(DEVICE, O_PATH));
	EXPECT_EQ(0, sysprops_set("test.a", "3"));
}

static void starve_fstat(void)
{
	struct stat unused;

#ifdef SYS_newfstatat
	fail_system_call(SYS_newfstatat, ENOMEM);
#endif
	fail_system_call(SYS_fstat, ENOMEM);
	fail_system_call(SYS_statx, ENOMEM);
	must(or_errno(fstat(STDERR_FILENO, &unused)) == -ENOMEM);
}

TEST(a_lack_of_memory_repeats_no_call_and_passes_for_no_other_error)
{
	fresh_store();
	ASSERT_EQ(0, status().serial);
	starve_fstat();
	EXPECT_EQ(-EINPROGRESS, sysprops_set("persist.test.a", "1"));
	EXPECT_EQ(1, status().serial);
	EXPECT_EQ(-ENOMEM, get_result("persist.test.a"));
}

TEST(the_kept_descriptor_is_not_a_standard_one)
{
	fresh_store();
	close(STDIN_FILENO);
	EXPECT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(STDIN_FILENO, lowest_free_descriptor());
}

TEST(running_out_of_descriptors_is_reported_and_passes)
{
	struct rlimit limit, none;

	fresh_store();
	ASSERT_EQ(0, getrlimit(RLIMIT_NOFILE, &limit));
	none = (struct rlimit){ lowest_free_descriptor(), limit.rlim_max };
	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &none));
	EXPECT_EQ(-EMFILE, common_error());
	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &limit));
	EXPECT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_VALUE("test.a", "1");
}

static void *use_first(void *barrier)
{
	pthread_barrier_wait(barrier);
	must(get_result("test.unset") == -ENOENT && !sysprops_set("test.a", "1"));
	return NULL;
}

TEST(threads_that_start_together_share_one_mapping_and_descriptor)
{
	int next = lowest_free_descriptor(), mappings = 0, descriptors = 0;
	pthread_barrier_t barrier;
	pthread_t threads[4];

	fresh_store();
	pthread_barrier_init(&barrier, NULL, ARRAY_SIZE(threads));
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, use_first, &barrier));
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		pthread_join(threads[i], NULL);

	for (int fd = next; fd < next + 16; fd++)
		descriptors += fcntl(fd, F_GETFD) >= 0;
	for (const char *at = read_file("/proc/self/maps"); (at = strstr(at, DEVICE)); at++)
		mappings++;
	EXPECT_EQ(1, descriptors);
	EXPECT_EQ(1, mappings);
}

TEST_HARNESS_MAIN
