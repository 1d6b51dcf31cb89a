// SPDX-License-Identifier: MIT
/* A task that its memory cgroup puts to sleep, in a fault on the area, holds up nobody else. */

#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include "lib/common.h"

#define CGROUPS "/tmp/cgroups"
#define SLOW CGROUPS "/slow"
#define TABLE_SPAN (2u << 20)
#define MAPPINGS 8
#define TABLES (SYSPROPS_AREA_SIZE / TABLE_SPAN)

static bool was_throttled;

/* Within one system call, so that the sleep cannot wait for the return to userspace. */
static int take_many_page_tables(void)
{
	static struct iovec bytes[MAPPINGS * TABLES];
	int device = sysprops_open_device();
	int ends[2];

	must(device >= 0 && !pipe(ends));
	for (size_t i = 0; i < MAPPINGS; i++) {
		char *area = mmap(NULL, SYSPROPS_AREA_SIZE, PROT_READ, MAP_SHARED, device, 0);

		must(area != MAP_FAILED);
		for (size_t table = 0; table < TABLES; table++)
			bytes[i * TABLES + table] = (struct iovec){ area + table * TABLE_SPAN, 1 };
	}
	must(!write_file(SLOW "/cgroup.procs", "0"));
	return or_errno(writev(ends[1], bytes, ARRAY_SIZE(bytes)));
}

/* Returns a number for the sleep that @child is in, or 0 if it is not throttled in a fault. */
static long throttled_sleep(struct child child)
{
	long number =
		number_in_file(format("/proc/%d/status", child.pid), "voluntary_ctxt_switches:");
	const char *stack = read_file(format("/proc/%d/stack", child.pid));

	return strstr(stack, "over_high") && strstr(stack, "area_fault") ? number : 0;
}

/* The long value takes pages and gives them back, which needs the lock that a fault takes. */
static bool changes_pages_during_one_sleep(struct child child)
{
	long sleep = throttled_sleep(child);

	was_throttled |= sleep != 0;
	return sleep && !sysprops_set("test.long", repeated('x', SYSPROPS_VALUE_MAX)) &&
	       !sysprops_delete("test.long") && throttled_sleep(child) == sleep;
}

TEST(a_throttled_fault_holds_no_lock)
{
	bool changed = false;
	struct child child;

	fresh_store();
	mkdir(CGROUPS, 0755);
	if (mount("none", CGROUPS, "cgroup2", 0, NULL) ||
	    write_file(CGROUPS "/cgroup.subtree_control", "+memory"))
		SKIP(return, "the kernel has no memory cgroups");
	mkdir(SLOW, 0755);
	ASSERT_EQ(0, write_file(SLOW "/memory.high", "65536"));

	child = START(ROOT, take_many_page_tables());
	while (!changed && is_running(child)) {
		changed = changes_pages_during_one_sleep(child);
		doze();
	}
	kill_child(child);
	EXPECT_EQ(0, rmdir(SLOW));
	if (!was_throttled)
		SKIP(return, "the kernel showed no throttled fault");
	EXPECT_TRUE(changed);
}

TEST_HARNESS_MAIN
