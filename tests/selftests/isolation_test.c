// SPDX-License-Identifier: MIT
/*
 * A neighbour that its cgroup stops, wherever that may be, holds up nobody. The
 * measure is not time but whether the caller ever sleeps.
 */
#include <sys/mount.h>
#include <sys/resource.h>

#include "lib/cgroup.h"
#include "lib/common.h"

#define PREEMPTION "/sys/kernel/debug/sched/preempt"
#define CPU_ONLINE "/sys/devices/system/cpu/cpu%d/online"
#define THROTTLINGS 25

static int set_and_update(void)
{
	return sysprops_set("test.theirs", "1");
}

static int ask(void)
{
	return explain("test.mine").read_result;
}

static int be_refused(void)
{
	return sysprops_set("test.quiet.a", "1") != -EACCES;
}

static int add_and_delete(void)
{
	return TRANSACT(NULL, { "test.long", repeated('x', 8192) }, { "test.short", "1" }) ?:
		       sysprops_delete("test.long")					   ?:
		       sysprops_delete("test.short");
}

static int fault(void)
{
	return sysprops_remap() ?: get_result("test.mine") < 0;
}

static int loop_throttled(int (*step)(void))
{
	run_on_cpu(1);
	join_cgroup();
	become(APP);
	for (;;)
		must(!step());
	return 0;
}

static long sleeps(void)
{
	struct rusage usage;

	must(!getrusage(RUSAGE_THREAD, &usage));
	return usage.ru_nvcsw;
}

/* To map is the kernel's own affair, and can wait for a task that is mapping too. */
static long sleeps_in_one_round(unsigned int round)
{
	long before;

	must(!sysprops_remap());
	before = sleeps();
	must(get_result("test.mine") >= 0);
	must(!sysprops_set("test.mine", repeated('x', round % 2 ? 1 : 3000)));
	must(!explain("test.theirs").read_result && status().properties);
	must(sysprops_set("test.quiet.a", "1") == -EACCES);
	return sleeps() - before;
}

static int sleeps_beside_neighbour(void)
{
	long total = 0, start = cgroup_throttlings();

	run_on_cpu(0);
	for (unsigned int round = 0; cgroup_throttlings() < start + THROTTLINGS; round++)
		total += sleeps_in_one_round(round);
	return total;
}

static void set_other_cpus_online(const char *online)
{
	for (int cpu = 1; !access(format(CPU_ONLINE, cpu), F_OK); cpu++)
		must(!write_file(format(CPU_ONLINE, cpu), online));
}

/*
 * The kernel patches its own text in thousands of places. Under QEMU, a second processor can
 * translate a breakpoint that is there only meanwhile, and run into it later: "Oops: int3".
 */
static int choose_preemption(const char *model)
{
	int error;

	set_other_cpus_online("0");
	error = write_file(PREEMPTION, model);
	set_other_cpus_online("1");
	return error;
}

TEST(a_throttled_neighbour_makes_no_query_refusal_fault_or_update_sleep)
{
	int (*const neighbours[])(void) = { set_and_update, ask, be_refused, add_and_delete,
					    fault };
	char model[16] = "";

	fresh_store();
	if (!access("/sys/kernel/realtime", F_OK))
		SKIP(return, "with PREEMPT_RT a spinlock sleeps; make bench has the delays");
	if (!make_cgroup("cpu") || write_file(CGROUP "/cpu.max", "2000 20000"))
		SKIP(return, "the kernel has no CPU limits for cgroups");
	mount("none", "/sys/kernel/debug", "debugfs", 0, NULL);
	/* Without dynamic preemption there is no such file, and the kernel's own model stands. */
	if (!access(PREEMPTION, F_OK)) {
		int found = sscanf(strchrnul(read_file(PREEMPTION), '('), "(%15[a-z]", model);

		EXPECT_EQ(1, found);
		EXPECT_EQ(0, choose_preemption("full"));
		EXPECT_NE(NULL, strstr(read_file(PREEMPTION), "(full)"));
	}

	ASSERT_EQ(0, sysprops_set("test.mine", "") ?: sysprops_set("test.theirs", ""));
	for (size_t i = 0; i < ARRAY_SIZE(neighbours); i++) {
		struct child neighbour = START(ROOT, loop_throttled(neighbours[i]));

		EXPECT_EQ(0, AS(OTHER_APP, sleeps_beside_neighbour()))
		TH_LOG("beside neighbour %zu", i);
		EXPECT_EQ(KILLED_BY(SIGKILL), kill_child(neighbour));
	}
	if (*model)
		EXPECT_EQ(0, choose_preemption(model));
	remove_cgroup();
}

static int join_and(int (*call)(void), struct sysprops_stream *role)
{
	close(sysprops_stream_fd(role));
	join_cgroup();
	return call();
}

static void freeze_and_thaw(struct child child)
{
	sleeping(child);
	must(!write_file(CGROUP "/cgroup.freeze", "1"));
	await(number_in_file(CGROUP "/cgroup.events", "frozen ") == 1);
	must(is_running(child) && !write_file(CGROUP "/cgroup.freeze", "0"));
	await(number_in_file(CGROUP "/cgroup.events", "frozen ") == 0);
	sleeping(child);
}

/* Longer than await() waits, so that a time-out cannot be what lets the freeze through. */
#define LONG_WAIT .timeout_ms = 2 * PATIENCE_MS

static int set_once(void)
{
	return CHANGE("persist.test.a", .value = "1", .expected = "", LONG_WAIT);
}

static int transact_once(void)
{
	return TRANSACT(NULL, { "test.a", "2", "" }, { "persist.test.a", "2", "1", LONG_WAIT });
}

static int set_and_sync(void)
{
	return CHANGE("persist.test.a", .value = "3", .flags = SYSPROPS_CHANGE_NO_SYNC) ?:
		       sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, 2 * PATIENCE_MS, NULL);
}

TEST(a_wait_for_the_disk_lets_its_cgroup_freeze_and_goes_on_afterwards)
{
	int (*const calls[])(void) = { set_once, transact_once, set_and_sync };
	struct sysprops_stream *saver;
	struct sysprops_event event;

	fresh_store();
	if (!make_cgroup(NULL))
		SKIP(return, "the kernel has no cgroups");
	saver = attach(SYSPROPS_ROLE_SAVER);
	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		struct child child = START(ROOT, join_and(calls[i], saver));

		EXPECT_EVENT(saver, &event, SAVE, "persist.test.a", format("%zu", i + 1));
		freeze_and_thaw(child);
		EXPECT_NO_EVENT(saver);
		EXPECT_EQ(0, sysprops_answer(saver, serial_of(NULL), "persist.test.a", 0, NULL));
		EXPECT_EQ(0, result_of(child));
	}
	remove_cgroup();
}

static int start_service(void)
{
	return CHANGE("ctl.start", .value = "test", LONG_WAIT);
}

TEST(so_does_a_request_that_the_daemon_has_not_read)
{
	struct sysprops_stream *server;
	struct sysprops_event event;
	struct child child;

	fresh_store();
	if (!make_cgroup(NULL))
		SKIP(return, "the kernel has no cgroups");
	server = attach(SYSPROPS_ROLE_SERVER);
	child = START(ROOT, join_and(start_service, server));
	freeze_and_thaw(child);
	EXPECT_EVENT(server, &event, CTL, "ctl.start", "test");
	EXPECT_NO_EVENT(server);
	EXPECT_EQ(0, sysprops_answer(server, event.serial, NULL, 0, NULL) ?: result_of(child));
	remove_cgroup();
}

static long faults(void)
{
	struct rusage usage;

	must(!getrusage(RUSAGE_THREAD, &usage));
	return usage.ru_minflt;
}

TEST(pages_that_come_and_go_are_not_unmapped_each_time)
{
	long before = 0;

	fresh_store();
	for (int i = 0; i < 100; i++) {
		before = i == 1 ? faults() : before;
		ASSERT_EQ(0, sysprops_set("test.long", repeated('x', 8192)));
		ASSERT_EQ(8192, get_result("test.long"));
		ASSERT_EQ(0, sysprops_delete("test.long"));
	}
	EXPECT_GT(20, faults() - before);
}

TEST(a_reader_that_has_touched_every_page_still_sees_new_ones)
{
	const volatile char *area;
	const char *record;

	fresh_store();
	area = (const void *)map_area(open_device());
	for (size_t at = 0; at < SYSPROPS_AREA_SIZE; at += getpagesize())
		(void)area[at];
	/* These take a new directory, index and pages of records. */
	ASSERT_EQ(300, set_numbered("test.", 300, repeated('x', 90)));
	record = (const char *)find_record((const void *)area, "test.299");
	ASSERT_NE(NULL, record);
	EXPECT_STREQ("test.299", record + sizeof(struct sysprops_record));
	EXPECT_NE(0,
		  *(const __u32 *)(area + ((const struct sysprops_area_header *)area)->directory));
}

static long waiter_sleeps(struct child child)
{
	return number_in_file(format("/proc/%d/status", child.pid), "voluntary_ctxt_switches:");
}

TEST(a_set_wakes_no_waiter_of_another_name)
{
	struct child waiter;
	long before;

	fresh_store();
	waiter = sleeping(START(APP, sysprops_wait("test.a", &(uint64_t){ 0 }, SYSPROPS_FOREVER)));
	before = waiter_sleeps(waiter);
	/* Some of these share the waiter's queue. */
	ASSERT_EQ(4000, set_numbered("test.a", 4000, "1"));
	EXPECT_EQ(before, waiter_sleeps(sleeping(waiter)));
	EXPECT_EQ(0, sysprops_set("test.a", "1") ?: result_of(waiter));
}

TEST_HARNESS_MAIN
