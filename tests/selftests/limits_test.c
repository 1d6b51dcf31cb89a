// SPDX-License-Identifier: MIT
/* Capacity, reclaimed space, and what one user can take from the others. */
#include <linux/userfaultfd.h>
#include <sys/syscall.h>

#include "lib/common.h"

#define MANY 65536

static int set_many_numbered(int count)
{
	static struct sysprops_change changes[1024];
	static char names[ARRAY_SIZE(changes)][16];
	static int results[ARRAY_SIZE(changes)];
	int refused = 0;

	for (int i = 0; i < count; i++) {
		size_t at = i % ARRAY_SIZE(changes);

		sprintf(names[at], "test.%d", i);
		changes[at] = (struct sysprops_change){ names[at], .value = names[at] };
		if (at == ARRAY_SIZE(changes) - 1)
			refused += sysprops_set_many(changes, at + 1, results);
	}
	return refused;
}

TEST(the_store_holds_65536_properties_and_gives_their_space_back)
{
	struct sysprops_status_args empty;

	fresh_store();
	empty = status();
	EXPECT_GE(2ULL * getpagesize(), empty.memory);
	ASSERT_EQ(0, set_many_numbered(MANY));
	EXPECT_EQ(MANY, status().properties);
	EXPECT_EQ(MANY, count_listed("test."));
	for (int i = 0; i < MANY; i++) {
		char name[16], value[16];

		sprintf(name, "test.%d", i);
		sysprops_get(name, value, sizeof(value), NULL);
		ASSERT_STREQ(name, value);
	}

	ASSERT_EQ(MANY, delete_numbered("test.", MANY));
	EXPECT_EQ(empty.memory, status().memory);
	EXPECT_EQ(empty.bookkeeping, status().bookkeeping);
}

TEST(creating_and_deleting_does_not_grow_memory)
{
	struct sysprops_status_args before;
	uint64_t random = 1, peak = 0;

	fresh_store();
	ASSERT_EQ(100, set_numbered("test.stays.", 100, "1"));
	before = status();
	/* Ten names live at a time, each new, and mostly short. */
	for (int i = 0; i < 5010; i++) {
		size_t len = random_below(&random, i % 16 ? 200 : 8193);

		if (i < 5000)
			ASSERT_EQ(0, sysprops_set(format("test.%d", i), repeated('x', len)));
		if (i >= 10)
			ASSERT_EQ(0, sysprops_delete(format("test.%d", i - 10)));
		if (i % 16 == 0 && status().memory > peak)
			peak = status().memory;
	}
	EXPECT_GE(before.memory + 16 * getpagesize(), peak);
	EXPECT_EQ(before.memory, status().memory);
	EXPECT_EQ(before.bookkeeping, status().bookkeeping);
}

TEST(users_leave_a_quarter_of_the_names_to_root)
{
	fresh_store_with("max_properties=100");
	EXPECT_EQ(75, AS(APP, set_numbered("test.app.", 999, "1")));
	EXPECT_REFUSED(ENOSPC, AS(OTHER_APP, sysprops_set("test.other", "1")));
	EXPECT_EQ(25, set_numbered("test.root.", 999, "1"));
	EXPECT_REFUSED(ENOSPC, sysprops_set("test.more", "1"));
	EXPECT_REFUSED(ENOSPC, sysprops_set("persist.test.more", "1"));
	EXPECT_EQ(0, AS(OTHER_APP, sysprops_set("test.root.0", "updated and longer")));
	EXPECT_EQ(0, sysprops_delete("test.app.0") ?: sysprops_set("test.more", "1"));
}

static int fill_with(const char *prefix, size_t len)
{
	return set_numbered(prefix, 99999, repeated('x', len));
}

TEST(a_full_area_refuses_growth_but_not_updates)
{
	uint64_t max;

	fresh_store_with(format("%s user_value_kib=99999 user_properties=99999", smallest_store()));
	max = status().memory_max;
	ASSERT_EQ(0, sysprops_set("test.short", "1"));
	ASSERT_LT(0, AS(APP, fill_with("test.app.", 8192) * fill_with("test.small.", 900)));
	EXPECT_GE(max * 3 / 4, status().memory);
	EXPECT_REFUSED(ENOSPC, AS(APP, sysprops_set("test.new", repeated('x', 900))));

	ASSERT_LT(0, fill_with("test.root.", 8192));
	fill_with("test.crumb.", 1);
	EXPECT_REFUSED(ENOSPC, sysprops_set("test.crumb.one.more", "1"));
	EXPECT_REFUSED(ENOSPC, sysprops_set("test.short", repeated('x', 8192)));
	for (int i = 0; i < 10; i++) {
		EXPECT_EQ(0,
			  AS(APP, sysprops_set(format("test.app.%d", i % 2), repeated('y', 8192))));
		EXPECT_EQ(0, sysprops_set("test.short", format("%d", i)));
	}
	EXPECT_EQ(0, load_rules(standard_rules(0)));
	EXPECT_GE(max, status().memory);

	EXPECT_EQ(0, sysprops_delete("test.root.0") ?: sysprops_delete("test.app.0"));
	EXPECT_EQ(0, sysprops_set("test.short", repeated('x', 8192)));
}

TEST(a_user_has_a_quota_of_names)
{
	fresh_store();
	EXPECT_EQ(2048, AS(APP, set_numbered("test.", 9999, "1")));
	EXPECT_REFUSED(EDQUOT, AS(APP, sysprops_set("test.more", "1")));
	EXPECT_REFUSED(EDQUOT, AS(APP, enter_user_namespace() ?: sysprops_set("test.more", "1")));
	EXPECT_EQ(0, AS(APP, sysprops_set("test.0", repeated('x', 95))));
	EXPECT_EQ(0, AS(OTHER_APP, sysprops_set("test.other", "1")));
	EXPECT_EQ(0, sysprops_set("test.root", "1"));

	/* Whoever deletes a name, it is its maker who gets the place back. */
	EXPECT_EQ(0, AS(OTHER_APP, sysprops_delete("test.0")));
	EXPECT_EQ(1, AS(APP, set_numbered("test.more.", 9, "1")));
}

static int set_long(const char *name, size_t len)
{
	return sysprops_set(name, repeated('x', len));
}

TEST(whoever_makes_a_long_value_grow_pays_for_it)
{
	fresh_store_with("user_value_kib=8");
	EXPECT_EQ(0, AS(APP, set_long("test.a", 4096) ?: set_long("test.b", 4096)));
	EXPECT_REFUSED(EDQUOT, AS(APP, set_long("test.c", 96)));
	EXPECT_REFUSED(EDQUOT, AS(APP, set_long("test.a", 4097)));
	EXPECT_EQ(0, AS(APP, set_long("test.c", 95) ?: set_long("test.a", 4096)));

	EXPECT_EQ(0, set_long("test.roots", 8192));
	EXPECT_EQ(0, AS(APP, set_long("test.roots", 8191)));
	EXPECT_REFUSED(EDQUOT, AS(APP, set_long("test.roots", 8192)));

	EXPECT_EQ(0, AS(OTHER_APP, set_long("test.a", 8192)));
	EXPECT_REFUSED(EDQUOT, AS(OTHER_APP, set_long("test.d", 96)));
	EXPECT_EQ(0, AS(APP, set_long("test.b", 8192) ?: set_long("test.b", 1)));
	EXPECT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(0, AS(APP, set_long("test.c", 8192)) ?: AS(OTHER_APP, set_long("test.d", 8192)));
}

TEST(unsaved_deletes_are_bounded)
{
	fresh_store_with("user_properties=10 max_properties=20");
	EXPECT_EQ(10, AS(APP, delete_numbered("persist.test.app.", 999)));
	EXPECT_REFUSED(EDQUOT, AS(APP, sysprops_delete("persist.test.more")));
	EXPECT_EQ(30, delete_numbered("persist.test.root.", 999));
	EXPECT_REFUSED(ENOSPC, sysprops_delete("persist.test.more"));
	EXPECT_EQ(1, set_numbered("persist.test.set.", 1, "1"));
}

/* Returns how many there were room for. They stay until the process ends. */
static int open_watches(size_t queue_size)
{
	struct sysprops_stream *stream;
	int count = 0, err;

	while (!(err = sysprops_watch(NULL, 0, queue_size, &stream)) && count < 200)
		count++;
	return !err || err == -EDQUOT ? count : err;
}

TEST(a_user_has_a_quota_of_watches_and_of_queue_bytes)
{
	fresh_store();
	EXPECT_EQ(2, AS(APP, open_watches(SYSPROPS_WATCH_QUEUE_MAX)));
	EXPECT_EQ(200, AS(ROOT, open_watches(SYSPROPS_WATCH_QUEUE_MIN)));
	EXPECT_EQ(0, status().watches);

	become(APP);
	EXPECT_EQ(128, open_watches(SYSPROPS_WATCH_QUEUE_MIN));
	EXPECT_EQ(0, AS(ROOT, enter_user_namespace() ?: open_watches(0)));
	EXPECT_EQ(0, sysprops_set("test.a", "1"));
}

/* Finds a name for the first slot, as anybody can, because the key is public. */
static const char *colliding_name(const struct sysprops_area_header *area)
{
	const struct sysprops_area_index *index = &area->index[area->epoch & 1];
	static char name[12] = "test.aaaaaa";

	do {
		for (char *digit = name + 5; ++*digit > 'z'; digit++)
			*digit = 'a';
	} while (sysprops_hash(index->key, name, sizeof(name) - 1) & index->mask);
	return name;
}

TEST(names_chosen_to_collide_lock_nobody_out)
{
	static char names[3 * SYSPROPS_PROBE_MAX][16];
	const struct sysprops_area_header *area;

	fresh_store();
	area = map_area(open_device());
	become(APP);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		strcpy(names[i], colliding_name(area));
		ASSERT_EQ(0, sysprops_set(names[i], names[i]));
		/* This leaves deleted slots in the run. */
		if (i % 8 == 7)
			ASSERT_EQ(0, sysprops_delete(names[i - 7]));
	}
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		ASSERT_STREQ(i % 8 ? names[i] : "<ENOENT>", value_of(names[i]));
	EXPECT_GE(16ULL * getpagesize(), status().memory);
}

/* Whoever touches the result sleeps for ever. */
static void *stalling_memory(size_t size)
{
	int faults = syscall(SYS_userfaultfd, 0);
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct uffdio_register range = { { ADDRESS(memory), size },
					 UFFDIO_REGISTER_MODE_MISSING,
					 0 };

	must(!ioctl(faults, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API }));
	must(!ioctl(faults, UFFDIO_REGISTER, &range));
	return memory;
}

#define STALLS 12

static int stall(int how)
{
	void *trap = stalling_memory(1 << 16);
	int fd = open_device(), result;
	__u64 at = ADDRESS(trap);
	struct sysprops_change_args set = ARGS(change, STRING(name, "test.a"));
	const struct {
		unsigned long command;
		const void *args;
	} calls[STALLS - 1] = {
		{ SYSPROPS_IOC_STATUS, trap },
		{ SYSPROPS_IOC_SET, &ARGS(change, .name = at, .name_len = 1) },
		{ SYSPROPS_IOC_SET, &ARGS(change, STRING(name, "a"), .value = at, .value_len = 1) },
		{ SYSPROPS_IOC_SET, &ARGS(change, STRING(name, "a"), .reply = at) },
		{ SYSPROPS_IOC_SET, &ARGS(change, STRING(name, "a"), .expected = at,
					  .expected_len = 1, .flags = SYSPROPS_CHANGE_IF_EQUAL) },
		{ SYSPROPS_IOC_BATCH, &ARGS(batch, .changes = at, .results = ADDRESS(&result),
					    .count = 1, .stride = sizeof(set)) },
		{ SYSPROPS_IOC_BATCH, &ARGS(batch, .changes = ADDRESS(&set), .results = at,
					    .count = 1, .stride = sizeof(set)) },
		{ SYSPROPS_IOC_WAIT, &ARGS(wait, .name = at, .name_len = 1) },
		{ SYSPROPS_IOC_WATCH, &ARGS(watch, .prefixes = at, .prefixes_len = 1) },
		{ SYSPROPS_IOC_QUERY, &ARGS(query, .explanation = at, .explanation_size = 8) },
		{ SYSPROPS_IOC_LOAD_RULES, &ARGS(rules, .strings = at, .strings_size = 1) },
	};

	if (how < STALLS - 1)
		return call(fd, calls[how].command, calls[how].args);
	must(!call(fd, SYSPROPS_IOC_WATCH, &ARGS(watch)) && !sysprops_set("test.a", "1"));
	return or_errno(read(fd, trap, 1 << 16));
}

static bool is_stalled(struct child child)
{
	must(is_running(child));
	/* Linux 5.10 on x86 has no answer in wchan. */
	return strstr(read_file(format("/proc/%d/wchan", child.pid)), "handle_userfault") ||
	       strstr(read_file(format("/proc/%d/stack", child.pid)), "handle_userfault");
}

TEST(a_fault_that_stalls_inside_a_call_holds_up_nobody)
{
	struct child stalled[STALLS];

	if (syscall(SYS_userfaultfd, 0) < 0)
		SKIP(return, "the kernel has no userfaultfd");
	fresh_store();
	for (int how = 0; how < STALLS; how++) {
		stalled[how] = START(ROOT, stall(how));
		await(is_stalled(stalled[how]));
	}

	EXPECT_EQ(0, sysprops_set("test.a", repeated('x', 8192)));
	EXPECT_EQ(0, load_rules(standard_rules(0)) ?: set_boolean("app_may_read", "1"));
	EXPECT_EQ(8192, AS(APP, get_result("test.a")));
	for (int how = 0; how < STALLS; how++)
		EXPECT_EQ(KILLED_BY(SIGKILL), kill_child(stalled[how]));
}

TEST_HARNESS_MAIN
