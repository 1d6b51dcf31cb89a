// SPDX-License-Identifier: MIT
/* A read row of the ACL keeps names from other users by every route, with or without SELinux. */
#include <grp.h>
#include <sys/socket.h>

#include "lib/common.h"

#define KEY "persist.test.wifi.key"
#define SECRET "classified"
#define WIFI USER(10001)
#define NOBODY USER(10000)
#define NET_GID 3003
#define NO_SYNC .flags = SYSPROPS_CHANGE_NO_SYNC

static struct sysprops_acl_rule *add_read_row(struct rule_set *rules, const char *pattern,
					      __u32 uid)
{
	struct sysprops_acl_rule *row = add_acl(rules, pattern, uid);

	row->flags = SYSPROPS_RULE_READ;
	return row;
}

static struct rule_set *rules_with_wifi(__u32 flags)
{
	struct rule_set *rules = standard_rules(flags);

	add_read_row(rules, "persist.test.wifi.", 10001)->gid = NET_GID;
	return rules;
}

static void prepare(void)
{
	fresh_store();
	must(!load_rules(rules_with_wifi(0)));
	must(!CHANGE(KEY, .value = SECRET, NO_SYNC) && !sysprops_set("test.open", "public"));
}

static int get_in_group(gid_t gid)
{
	must(!setgroups(1, &gid) && !setgid(10000) && !setuid(10000));
	return get_result(KEY);
}

TEST(root_and_those_whom_a_row_admits_may_read)
{
	prepare();
	EXPECT_VALUE(KEY, SECRET);
	EXPECT_EQ(10, AS(WIFI, get_result(KEY)));
	EXPECT_EQ(10, AS(ROOT, get_in_group(NET_GID)));
	EXPECT_EQ(-EACCES, AS(ROOT, get_in_group(NET_GID + 1)));
	EXPECT_EQ(-EACCES, AS(NOBODY, enter_user_namespace() ?: get_result(KEY)));
	EXPECT_EQ(SYSPROPS_EXPLAIN_READ_ROW, explain("persist.test.wifi.unset").flags);
	EXPECT_EQ(0, explain("test.open").flags);
	EXPECT_EQ(SYSPROPS_STATE_READ_ROWS, status().state);
}

static int set_without_sync(const char *name, const char *value)
{
	return CHANGE(name, .value = value, NO_SYNC);
}

TEST(no_route_leads_anyone_else_to_the_value)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(KEY);
	const struct sysprops_area_header *area;
	struct sysprops_explanation about;
	struct sysprops_stream *stream;
	const char *page;

	prepare();
	become_with_root_at_hand(NOBODY);
	stream = watch("", 0);
	EXPECT_VALUE(KEY, "<EACCES>");
	EXPECT_VALUE("test.open", "public");
	EXPECT_STREQ("<EACCES>", value_through(&handle));
	EXPECT_EQ(1, count_listed(""));
	EXPECT_EQ(-EACCES, sysprops_wait(KEY, &(uint64_t){ 0 }, SYSPROPS_FOREVER));
	EXPECT_EQ(-EACCES, sysprops_wait_value(KEY, SECRET, SYSPROPS_FOREVER));
	EXPECT_REFUSED(EACCES, CHANGE(KEY, .value = "", .expected = SECRET));
	EXPECT_REFUSED(EACCES, TRANSACT(NULL, EXPECTING(KEY, SECRET)));

	about = explain(KEY);
	EXPECT_EQ(-EACCES, about.read_result);
	EXPECT_EQ(SYSPROPS_EXPLAIN_READ_ROW | SYSPROPS_EXPLAIN_NOT_IN_READ_ROW, about.flags);
	EXPECT_FALSE(about.origin || about.unsaved || about.serial || about.time);

	ASSERT_EQ(0, by_root(set_without_sync, KEY, SECRET));
	EXPECT_FALSE(is_readable(sysprops_stream_fd(stream)));

	area = map_area(open_device());
	EXPECT_EQ(SYSPROPS_DENIED_STAMP, find_record(area, KEY)->stamp);
	page = (const char *)((uintptr_t)find_record(area, "test.open") & -getpagesize());
	EXPECT_EQ(NULL, memmem(page, getpagesize(), SECRET, strlen(SECRET)));
}

TEST(a_watch_that_changes_hands_gives_nothing_away)
{
	struct sysprops_stream *stream;

	prepare();
	stream = watch("", 0);
	ASSERT_EQ(0, set_without_sync(KEY, SECRET));
	become(NOBODY);
	EXPECT_NO_EVENT(stream);
}

TEST(a_read_row_grants_no_set)
{
	struct rule_set *rules = standard_rules(0);

	fresh_store();
	add_read_row(rules, "gsm.", 10001);
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_REFUSED(EPERM, AS(WIFI, sysprops_set("gsm.a", "1")));
	/* Nor does a row for sets grant a read. */
	EXPECT_EQ(-EACCES, AS(USER(1001), sysprops_set("gsm.a", "1") ?: get_result("gsm.a")));
}

static int load_with_row(const char *pattern, const char *unused)
{
	struct rule_set *rules = standard_rules(SYSPROPS_RULES_NO_READ_CONTROL);

	(void)unused;
	add_read_row(rules, pattern, 0);
	return load_rules(rules);
}

TEST(a_reload_revokes_and_grants_in_a_running_process)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.open");
	struct child waiter;

	prepare();
	become_with_root_at_hand(NOBODY);
	EXPECT_STREQ("public", value_through(&handle));
	EXPECT_VALUE(KEY, "<EACCES>");
	waiter = sleeping(START(ROOT, sysprops_wait_value("test.open", "x", SYSPROPS_FOREVER)));
	ASSERT_EQ(0, by_root(load_with_row, "test.", ""));
	EXPECT_STREQ("<EACCES>", value_through(&handle));
	EXPECT_VALUE(KEY, SECRET);
	EXPECT_EQ(-EACCES, result_of(waiter));
}

TEST(the_secret_stays_one_under_other_names)
{
	const __u32 flags =
		SYSPROPS_RULES_NEXT_BOOT | SYSPROPS_RULES_STRIP_RO | SYSPROPS_RULES_NET_CHANGE;
	struct rule_set *rules;

	fresh_store();
	rules = rules_with_wifi(flags);
	add_read_row(rules, "net.vpn.", 10001);
	ASSERT_EQ(0, load_rules(rules));
	ASSERT_EQ(0, set_without_sync("next_boot." KEY, SECRET) ?: sysprops_set("ro." KEY, SECRET));
	ASSERT_EQ(0, sysprops_set("net.vpn.classified", "1"));
	EXPECT_EQ(4, AS(WIFI, count_listed("")));
	EXPECT_EQ(0, AS(NOBODY, count_listed("")));

	rules = standard_rules(flags);
	add_read_row(rules, "ro", 0);
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_EQ(-EACCES, AS(NOBODY, get_result("ro." KEY)));
}

TEST(a_process_keeps_its_pages_when_it_drops_root_until_it_remaps)
{
	prepare();
	EXPECT_VALUE(KEY, SECRET);
	EXPECT_EQ(-EACCES, AS(NOBODY, get_result(KEY)));
	become(NOBODY);
	EXPECT_VALUE(KEY, SECRET);
	ASSERT_EQ(0, sysprops_remap());
	EXPECT_VALUE(KEY, "<EACCES>");
}

static int peek(const struct sysprops_record *record)
{
	return record->stamp != SYSPROPS_DENIED_STAMP;
}

TEST(a_child_inherits_no_page_even_with_madv_keeponfork)
{
	const struct sysprops_area_header *area;
	const struct sysprops_record *record;

	prepare();
	area = map_area(open_device());
	record = find_record(area, KEY);
	ASSERT_EQ(0, madvise((void *)area, SYSPROPS_AREA_SIZE, MADV_KEEPONFORK));
	ASSERT_EQ(1, peek(record));
	EXPECT_EQ(0, AS(NOBODY, peek(record)));
	EXPECT_EQ(1, peek(record));
}

static int read_result_of_peer(int fd)
{
	struct sysprops_explanation about;

	return sysprops_explain_peer(fd, KEY, &about, sizeof(about)) ?: about.read_result;
}

TEST(the_administrator_can_ask_for_the_peer_of_a_socket)
{
	int own[2], others[2];

	prepare();
	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_STREAM, 0, own));
	ASSERT_EQ(0, seteuid(10000) ?: socketpair(AF_UNIX, SOCK_STREAM, 0, others) ?: seteuid(0));
	EXPECT_EQ(0, read_result_of_peer(own[0]));
	EXPECT_EQ(-EACCES, read_result_of_peer(others[0]));
	EXPECT_EQ(-EBADFD, read_result_of_peer(open_device()));
	EXPECT_EQ(-ENOKEY, AS(NOBODY, read_result_of_peer(own[0])));
}

#ifndef WITHOUT_SELINUX
TEST(selinux_and_the_row_must_both_agree)
{
	struct rule_set *rules = standard_rules(0);

	fresh_store();
	add_read_row(rules, "test.secret.", 10000);
	ASSERT_EQ(0, load_rules(rules) ?: sysprops_set("test.secret.a", "1"));
	EXPECT_EQ(1, AS(ACTOR(10000, "radio"), get_result("test.secret.a")));
	EXPECT_EQ(-EACCES, AS(APP, get_result("test.secret.a")));
	log_start();
	EXPECT_EQ(-EACCES, AS(RADIO, get_result("test.secret.a")));
	EXPECT_EQ(1, log_count("*refused name=\"test.secret.a\" reason=read-acl *uid=1001 *"));
}
#endif

TEST_HARNESS_MAIN
