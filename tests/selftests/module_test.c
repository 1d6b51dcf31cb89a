// SPDX-License-Identifier: MIT
/* Loading and unloading the module. */
#include "lib/common.h"

TEST(a_bad_parameter_is_refused_and_leaves_nothing)
{
	static const char *const parameters[] = {
		"max_memory_kib=1",	"max_memory_kib=999999", "max_properties=0",
		"max_properties=98305", "devices=a,b,a",	 "devices=a,../b",
	};

	no_store();
	for (size_t i = 0; i < ARRAY_SIZE(parameters); i++) {
		EXPECT_EQ(-EINVAL, load_module(parameters[i]));
		EXPECT_EQ(-ENOENT, or_errno(access("/dev/a", F_OK)));
	}
}

TEST(the_module_stays_while_a_descriptor_or_a_mapping_does)
{
	const struct sysprops_area_header *area;
	int fd;

	fresh_store();
	fd = open_device();
	EXPECT_EQ(-EWOULDBLOCK, try_to_unload_module());
	area = map_area(fd);
	close(fd);
	EXPECT_EQ(-EWOULDBLOCK, try_to_unload_module());
	EXPECT_EQ(SYSPROPS_AREA_MAGIC, area->magic);
	munmap((void *)area, SYSPROPS_AREA_SIZE);
	EXPECT_EQ(0, try_to_unload_module());
	EXPECT_EQ(-ENOENT, or_errno(access(DEVICE, F_OK)));
}

/* Leaves one of everything for the module to free. */
static int use_everything(void)
{
	must(!load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	must(!CHANGE("net.a", .value = repeated('x', 8192), .flags = SYSPROPS_CHANGE_DEFAULT,
		     .note = "a note"));
	attach(SYSPROPS_ROLE_SERVER);
	become(SYSTEM);
	watch("", 0);
	must(set_numbered("persist.test.", 20, "1") == 20 && !sysprops_set("sys.powerctl", "1"));
	return count_listed("");
}

static void cycle(int times)
{
	while (times--) {
		must(!load_module("devices=" SYSPROPS_DEVICE_NAME ",second"));
		must(AS(ROOT, use_everything()) == 22);
		no_store();
	}
}

/* On the debug kernel, kmemleak finds the leaks that are too small for this. */
TEST(loading_and_unloading_leaks_nothing)
{
	int cycles = number_from_environment("SYSPROPS_CYCLES", 10);
	long before_kib;

	no_store();
	cycle(2);
	before_kib = kernel_memory_kib();
	cycle(cycles);
	TH_LOG("%d cycles: the kernel's memory went from %ld to %ld KiB", cycles, before_kib,
	       kernel_memory_kib());
	if (access("/sys/kernel/debug/kmemleak", F_OK))
		await(kernel_memory_kib() < before_kib + 1024);
}

TEST_HARNESS_MAIN
