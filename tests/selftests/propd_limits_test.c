// SPDX-License-Identifier: MIT
/* What propd does with more work than it can take at once. */
#include <sys/resource.h>
#include <sys/stat.h>

#include "lib/common.h"
#include "lib/daemon.h"

#define RELABEL "selinux.restorecon_recursive"

/* The log's lines for a request, and for a change that costs nothing else. */
#define RELOADED "note: reloaded"
#define RELATIVE "needs an absolute path"

static const char rc[] = "on property:test.noise=loud\n"
			 "    setprop test.heard 1\n"
			 "on property:test.go=1\n"
			 "    setprop test.cause 1\n"
			 "    trigger later\n"
			 "on property:test.cause=1\n"
			 "    setprop test.first 1\n"
			 "on later\n"
			 "    setprop test.second 1\n";

static struct child ask_for_reload(void)
{
	return sleeping(
		START(ROOT, sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, PATIENCE_MS, NULL)));
}

static bool logged(const char *words)
{
	return !system(format("grep -q '%s' /run/propd.log", words));
}

static bool logged_last(const char *words)
{
	return !system(format("tail -n 1 /run/propd.log | grep -q '%s'", words));
}

/* Returns once propd has seen every change so far. */
static void run_actions(void)
{
	delete_property("test.second", NULL);
	must(!sysprops_set("test.go", "1"));
	await(get_result("test.second") > 0);
}

/* The tests after this one use its propd. */
TEST(a_backlog_does_not_reorder_actions)
{
	create_file("/etc/sysprops/rc.d/limits.rc", rc);
	restart_propd("policy_file = off\n");
	pause_propd();
	must(!sysprops_set("test.go", "1"));
	for (int i = 0; i < 1000; i++)
		must(!sysprops_set("test.noise", ""));
	resume_propd();

	await(get_result("test.first") > 0 && get_result("test.second") > 0);
	EXPECT_LT(serial_of("test.first"), serial_of("test.second"));
}

TEST(many_requests_leave_time_for_a_change)
{
	struct child requests[6];

	pause_propd();
	for (int i = 0; i < 6; i++)
		requests[i] = ask_for_reload();
	must(!sysprops_set(RELABEL, "relative"));
	resume_propd();

	for (int i = 0; i < 6; i++)
		EXPECT_EQ(0, result_of(requests[i]));
	run_actions();
	EXPECT_TRUE(logged(RELATIVE));
	EXPECT_TRUE(logged_last(RELOADED));
}

TEST(many_changes_leave_time_for_a_request)
{
	struct child request;

	pause_propd();
	for (int i = 0; i < 1000; i++)
		must(!sysprops_set("selinux.reload_policy", ""));
	must(!sysprops_set(RELABEL, "relative"));
	request = ask_for_reload();
	resume_propd();

	EXPECT_EQ(0, result_of(request));
	run_actions();
	EXPECT_TRUE(logged_last(RELATIVE));
}

/* A FIFO in place of file_contexts holds each relabelling for as long as we like. */
TEST(at_most_64_trees_wait_to_be_relabelled)
{
	must(!mkfifo("/file_contexts", 0600));
	for (int i = 0; i < 65; i++)
		must(!sysprops_set(RELABEL, format("/data/%d", i)));
	must(!sysprops_set(RELABEL, "/data/64"));
	run_actions();
	EXPECT_FALSE(logged("is ignored"));

	must(!sysprops_set(RELABEL, "/data/65"));
	run_actions();
	EXPECT_TRUE(logged("is ignored, as 64 trees are waiting"));
	EXPECT_NE(NULL, strstr(propd_report(), "trees to relabel: 65\n"));
}

TEST(a_relabelling_that_is_ended_is_logged_and_the_next_begins)
{
	must(!system(format(
		"kill $(grep -ls '^PPid:.%d$' /proc/[0-9]*/status | cut -d/ -f3 | grep -vx %d)",
		propd_pid(), android_pid())));
	await(strstr(propd_report(), "trees to relabel: 64\n"));
	EXPECT_TRUE(logged(RELABEL " failed: killed by signal 15"));
}

TEST(the_list_of_deletes_is_bounded)
{
	for (int i = 0; i < 1100; i++)
		must(!CHANGE(format("persist.%04d%s", i, repeated('n', 240)),
			     .flags = SYSPROPS_CHANGE_NO_SYNC));
	EXPECT_EQ(0, sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, PATIENCE_MS, NULL));
	EXPECT_TRUE(logged("too many deletes to remember"));
}

TEST_HARNESS_MAIN
