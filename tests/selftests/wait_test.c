// SPDX-License-Identifier: MIT
/* Sleeping until a serial or a value changes. */
#include "lib/common.h"

/* Returns the new serial. */
static int wait_from(const char *name, uint64_t serial)
{
	return sysprops_wait(name, &serial, SYSPROPS_FOREVER) ?: (int)serial;
}

TEST(a_wait_ends_at_once_if_the_serial_differs)
{
	fresh_store();
	ASSERT_EQ(2, set_numbered("test.", 2, "1"));
	EXPECT_EQ(1, wait_from("test.0", 0));
	EXPECT_EQ(1, wait_from("test.0", 99));
	EXPECT_EQ(0, wait_from("test.unset", 1));
	EXPECT_EQ(2, wait_from(NULL, 1));
}

TEST(a_wait_ends_when_its_name_is_created_set_or_deleted)
{
	struct child waiter;

	fresh_store();
	waiter = sleeping(START(APP, wait_from("test.a", 0)));
	/* Some of these share the waiter's queue. */
	ASSERT_EQ(300, set_numbered("test.a", 300, "1"));
	ASSERT_EQ(0, relabel("unrelated.", "test_prop"));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(301, result_of(waiter));

	waiter = sleeping(START(APP, wait_from("test.a", 301)));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(302, result_of(waiter));

	waiter = sleeping(START(APP, wait_from("test.a", 302)));
	ASSERT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(0, result_of(waiter));
}

TEST(a_wait_for_net_change_ends_with_a_set_of_another_net_name)
{
	struct child waiter;

	fresh_store();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	waiter = sleeping(START(APP, wait_from("net.change", 0)));
	ASSERT_EQ(0, sysprops_set("net.a", "1"));
	EXPECT_EQ(2, result_of(waiter));
}

TEST(one_change_wakes_every_waiter)
{
	struct child waiters[6];

	fresh_store();
	for (size_t i = 0; i < ARRAY_SIZE(waiters); i++)
		waiters[i] = sleeping(START(APP, wait_from(i % 2 ? "test.a" : NULL, 0)));
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	for (size_t i = 0; i < ARRAY_SIZE(waiters); i++)
		EXPECT_EQ(1, result_of(waiters[i]));
}

TEST(a_time_out_is_neither_cut_short_nor_extended_by_signals)
{
	uint64_t serial = 0;
	int64_t start;

	fresh_store();
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait("test.a", &serial, 0));
	interrupt_often();
	start = now_ms();
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait("test.a", &serial, 100));
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait_value("test.a", "1", 100));
	EXPECT_LE(start + 200, now_ms());
	EXPECT_EQ(0, serial);

	EXPECT_EQ(-EINTR, call(open_device(), SYSPROPS_IOC_WAIT, &ARGS(wait)));
	EXPECT_EQ(-EINTR, call(open_device(), SYSPROPS_IOC_WAIT,
			       &ARGS(wait, .flags = SYSPROPS_WAIT_TIMEOUT, .timeout_ns = ~0ULL)));
}

TEST(an_illegal_name_is_not_waited_for)
{
	fresh_store();
	EXPECT_EQ(-EINVAL, wait_from("", 0));
	EXPECT_EQ(-EINVAL, wait_from("a b", 0));
	EXPECT_EQ(-ENAMETOOLONG, wait_from(repeated('n', 256), 0));
	EXPECT_EQ(-EINVAL, sysprops_wait_value(NULL, "1", SYSPROPS_FOREVER));
	EXPECT_EQ(-EINVAL, sysprops_wait_value("a b", "1", SYSPROPS_FOREVER));
	EXPECT_EQ(-ENAMETOOLONG, sysprops_wait_value(repeated('n', 256), "1", SYSPROPS_FOREVER));
}

TEST(wait_value_knows_any_empty_and_unset)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.empty", "") ?: sysprops_set("test.a", "1"));
	EXPECT_EQ(0, sysprops_wait_value("test.a", "1", 0));
	EXPECT_EQ(0, sysprops_wait_value("test.empty", NULL, 0));
	EXPECT_EQ(0, sysprops_wait_value("test.empty", "", 0));
	EXPECT_EQ(0, sysprops_wait_value("test.unset", "", 0));
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait_value("test.unset", NULL, 0));
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait_value("test.a", "", 0));
	EXPECT_EQ(0, status().watches);
}

TEST(wait_value_needs_no_watch_for_a_value_that_holds)
{
	fresh_store_with("user_watches=1");
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	become(APP);
	watch("", 0);
	EXPECT_EQ(0, sysprops_wait_value("test.a", "1", SYSPROPS_FOREVER));
	EXPECT_EQ(-EDQUOT, sysprops_wait_value("test.a", "2", SYSPROPS_FOREVER));
}

static struct child stopped(struct child child)
{
	must(!kill(child.pid, SIGSTOP) && waitpid(child.pid, NULL, WUNTRACED) == child.pid);
	return child;
}

TEST(wait_value_sees_a_value_that_was_gone_before_it_woke)
{
	struct child waiter;

	fresh_store();
	waiter = stopped(sleeping(START(APP, sysprops_wait_value("test.a", "brief", PATIENCE_MS))));
	ASSERT_EQ(0, sysprops_set("test.a", "brief") ?: sysprops_set("test.a", "after"));
	kill(waiter.pid, SIGCONT);
	EXPECT_EQ(0, result_of(waiter));
}

TEST(wait_value_sees_a_property_that_was_gone_before_it_woke)
{
	struct child waiter;

	fresh_store();
	waiter =
		stopped(sleeping(START(APP, sysprops_wait_value("test.a", "1", SYSPROPS_FOREVER))));
	ASSERT_EQ(0, sysprops_set("test.a", "1") ?: sysprops_delete("test.a"));
	kill(waiter.pid, SIGCONT);
	await(!is_running(waiter));
	EXPECT_EQ(0, result_of(waiter));
}

TEST(wait_value_is_not_misled_by_longer_names)
{
	struct child waiter;

	fresh_store();
	waiter =
		stopped(sleeping(START(APP, sysprops_wait_value("test.a", "1", SYSPROPS_FOREVER))));
	ASSERT_EQ(0, sysprops_set("test.ab", "1") ?: sysprops_set("test.a", "0"));
	kill(waiter.pid, SIGCONT);
	sleeping(waiter);
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	EXPECT_EQ(0, result_of(waiter));
}

/* Each set races the other side's going to sleep, and one lost wake-up stops both. */
static int rally(int cpu, const char *mine, const char *theirs)
{
	uint64_t serial = 0;
	int err = cpu ? sysprops_set(mine, "") : 0;

	run_on_cpu(cpu);
	for (int i = 0; i < 1000 && !err; i++)
		err = sysprops_wait(theirs, &serial, PATIENCE_MS) ?: sysprops_set(mine, "");
	return err;
}

TEST(no_wake_up_is_lost)
{
	struct child partner;

	fresh_store();
	partner = START(APP, rally(1, "test.ping", "test.pong"));
	EXPECT_EQ(0, rally(0, "test.pong", "test.ping"));
	EXPECT_EQ(0, result_of(partner));
}

TEST_HARNESS_MAIN
