// SPDX-License-Identifier: MIT
/* A label that a domain may not read reaches it by no route. */
#include <sys/stat.h>
#include <sys/uio.h>

#include "lib/common.h"

/* Each has the word that a scan looks for. */
#define HIDDEN_NAME "test.secret.classified"
#define HIDDEN_VALUE "classified value"
#define TELLTALE "classified"

static void prepare(void)
{
	fresh_store();
	must(!set_boolean("app_may_read", "1"));
	must(!sysprops_set(HIDDEN_NAME, HIDDEN_VALUE) && !sysprops_set("test.open", "public"));
	must(!sysprops_set("test.switched.a", "1"));
}

TEST(every_reader_tells_denied_from_unset)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(HIDDEN_NAME);
	uint64_t serial = 1;
	int64_t number;

	prepare();
	EXPECT_EQ(1, AS(RADIO, count_listed("test.secret.")));
	become(APP);
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");
	EXPECT_VALUE("test.secret.unset", "<ENOENT>");
	EXPECT_VALUE("test.open", "public");
	EXPECT_STREQ("<EACCES>", value_through(&handle));
	EXPECT_EQ(-EACCES, sysprops_get_int(HIDDEN_NAME, &number));
	EXPECT_EQ(-EACCES, sysprops_serial(HIDDEN_NAME, &serial));
	EXPECT_EQ(0, serial);
	EXPECT_EQ(0, count_listed("test.secret."));
	EXPECT_EQ(2, count_listed(""));
	EXPECT_EQ(-EACCES, sysprops_wait(HIDDEN_NAME, &serial, SYSPROPS_FOREVER));
	EXPECT_EQ(-EACCES, sysprops_wait("test.secret.unset", &serial, SYSPROPS_FOREVER));
	EXPECT_EQ(-EACCES, sysprops_wait_value(HIDDEN_NAME, HIDDEN_VALUE, SYSPROPS_FOREVER));
}

TEST(a_comparison_is_a_read)
{
	prepare();
	become(APP);
	EXPECT_EQ(0, sysprops_set("test.dropbox.a", "1"));
	EXPECT_VALUE("test.dropbox.a", "<EACCES>");
	EXPECT_REFUSED(EACCES, CHANGE("test.dropbox.a", .value = "2", .expected = "1"));
	EXPECT_REFUSED(EACCES, CHANGE("test.dropbox.a", .value = "2", .expected = "0"));
	EXPECT_REFUSED(EACCES, CHANGE("test.dropbox.a", .expected = "1"));
}

TEST(explain_gives_the_rule_but_nothing_of_the_value)
{
	const char *name = "persist.test.secret.a";
	struct sysprops_explanation about;

	prepare();
	ASSERT_EQ(0, CHANGE(name, .value = "1", .note = TELLTALE,
			    .flags = SYSPROPS_CHANGE_RESET | SYSPROPS_CHANGE_NO_SYNC));
	ASSERT_EQ(1, explain(name).unsaved);
	become(APP);
	about = explain(name);
	EXPECT_STREQ("u:object_r:secret_prop:s0", about.label);
	EXPECT_EQ(-EACCES, about.read_result);
	EXPECT_EQ(-EACCES, about.set_result);
	EXPECT_FALSE(about.origin || about.unsaved || about.serial || about.time || about.pid);
	EXPECT_STREQ("", about.note);
}

static int get_again_without_system_calls(const char *name)
{
	must(get_result(name) == -EACCES);
	forbid_system_calls();
	return get_result(name);
}

TEST(a_repeated_denied_get_makes_no_system_call)
{
	prepare();
	EXPECT_EQ(-EACCES, AS(APP, get_again_without_system_calls(HIDDEN_NAME)));
}

static int set_enforcing(const char *value, const char *unused)
{
	(void)unused;
	return write_file("/sys/fs/selinux/enforce", value);
}

TEST(a_boolean_revokes_and_grants_in_a_running_process)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.switched.a");

	prepare();
	become_with_root_at_hand(APP);
	for (int round = 0; round < 2; round++) {
		EXPECT_STREQ("1", value_through(&handle));
		EXPECT_EQ(1, count_listed("test.switched."));
		ASSERT_EQ(0, by_root(set_boolean, "app_may_read", "0"));
		EXPECT_STREQ("<EACCES>", value_through(&handle));
		EXPECT_VALUE("test.switched.a", "<EACCES>");
		EXPECT_EQ(0, count_listed("test.switched."));
		ASSERT_EQ(0, by_root(set_boolean, "app_may_read", "1"));
	}
}

TEST(enforcing_again_revokes_what_permissive_mode_showed)
{
	prepare();
	become_with_root_at_hand(APP);
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");
	EXPECT_EQ(0, by_root(set_enforcing, "0", ""));
	EXPECT_VALUE(HIDDEN_NAME, HIDDEN_VALUE);
	EXPECT_EQ(0, by_root(set_enforcing, "1", ""));
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");
}

/* Makes the guest's policy with one type renamed, so that its label is no longer valid. */
static const char *policy_without_switched_prop(void)
{
	const char *path = "/tmp/other-policy";

	must(!system(format("sed s/switched_prop/withdraw_prop/g /sepolicy >%s", path)));
	return path;
}

TEST(a_policy_reload_revokes_and_grants_in_a_running_process)
{
	const char *other = policy_without_switched_prop();

	prepare();
	become_with_root_at_hand(APP);
	EXPECT_VALUE("test.switched.a", "1");
	EXPECT_EQ(0, by_root(load_policy, other, ""));
	EXPECT_VALUE("test.switched.a", "<EACCES>");
	EXPECT_REFUSED(ENOLINK, sysprops_set("test.switched.a", "2"));
	EXPECT_VALUE("test.open", "public");

	EXPECT_EQ(0, by_root(load_policy, "/sepolicy", ""));
	EXPECT_VALUE("test.switched.a", "1");
	EXPECT_EQ(0, sysprops_set("test.switched.a", "2"));
}

TEST(new_rules_revoke_and_grant_in_a_running_process)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.open");

	prepare();
	become_with_root_at_hand(APP);
	EXPECT_STREQ("public", value_through(&handle));
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");
	ASSERT_EQ(0, by_root(relabel, "test.open", "secret_prop"));
	EXPECT_STREQ("<EACCES>", value_through(&handle));
	ASSERT_EQ(0, by_root(relabel, HIDDEN_NAME, "test_prop"));
	EXPECT_STREQ("public", value_through(&handle));
	EXPECT_VALUE(HIDDEN_NAME, HIDDEN_VALUE);
}

TEST(what_was_set_before_the_rules_is_hidden_by_them)
{
	store_without_rules("");
	ASSERT_EQ(0, sysprops_set(HIDDEN_NAME, HIDDEN_VALUE));
	become_with_root_at_hand(APP);
	EXPECT_VALUE(HIDDEN_NAME, HIDDEN_VALUE);
	ASSERT_EQ(0, by_root(relabel, "unrelated.", "test_prop"));
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");
}

TEST(without_read_control_all_is_readable_but_sets_are_judged)
{
	prepare();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NO_READ_CONTROL)));
	become(APP);
	EXPECT_VALUE(HIDDEN_NAME, HIDDEN_VALUE);
	EXPECT_EQ(0, sysprops_wait_value(HIDDEN_NAME, HIDDEN_VALUE, 0));
	EXPECT_REFUSED(EACCES, sysprops_set(HIDDEN_NAME, "1"));
}

TEST(a_sleeping_waiter_learns_that_it_may_not_read)
{
	struct child waiter;

	prepare();
	waiter = START(APP, sysprops_wait_value("test.switched.a", "2", SYSPROPS_FOREVER));
	sleeping(waiter);
	ASSERT_EQ(0, set_boolean("app_may_read", "0"));
	EXPECT_EQ(-EACCES, result_of(waiter));

	waiter = START(APP, sysprops_wait_value("test.open", "2", SYSPROPS_FOREVER));
	sleeping(waiter);
	ASSERT_EQ(0, relabel("test.open", "secret_prop"));
	EXPECT_EQ(-EACCES, result_of(waiter));
}

TEST(a_child_that_changes_domain_inherits_no_page)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(HIDDEN_NAME);

	prepare();
	enter_domain("system_server");
	ASSERT_STREQ(HIDDEN_VALUE, value_through(&handle));
	EXPECT_EQ(-EACCES, AS(APP, get_result(HIDDEN_NAME)));
	EXPECT_EQ(0, AS(APP, strcmp("<EACCES>", value_through(&handle))));
	EXPECT_STREQ(HIDDEN_VALUE, value_through(&handle));
}

TEST(remap_drops_the_pages_of_the_last_domain)
{
	struct sysprops_handle hidden = SYSPROPS_HANDLE(HIDDEN_NAME);
	struct sysprops_handle open = SYSPROPS_HANDLE("test.open");

	prepare();
	enter_domain("system_server");
	ASSERT_STREQ(HIDDEN_VALUE, value_through(&hidden));
	ASSERT_STREQ("public", value_through(&open));
	ASSERT_STREQ("<EACCES>", value_of("test.switched.a"));

	enter_domain("untrusted_app");
	ASSERT_EQ(0, sysprops_remap());
	EXPECT_STREQ("<EACCES>", value_through(&hidden));
	EXPECT_STREQ("public", value_through(&open));
	EXPECT_VALUE("test.switched.a", "1");
}

TEST(revocation_reaches_a_mapping_made_through_another_node)
{
	struct stat device;

	fresh_store();
	ASSERT_EQ(0, set_boolean("app_may_read", "1"));
	ASSERT_EQ(0, set_through(open_device(), "test.switched.a", "1"));
	ASSERT_EQ(0, stat(DEVICE, &device) ?: mknod("/data/node", device.st_mode, device.st_rdev));
	ASSERT_EQ(0, sysprops_use_device("/data/node"));
	become_with_root_at_hand(APP);
	EXPECT_VALUE("test.switched.a", "1");
	ASSERT_EQ(0, by_root(set_boolean, "app_may_read", "0"));
	EXPECT_VALUE("test.switched.a", "<EACCES>");
}

TEST(a_watch_is_not_even_woken_by_a_hidden_change)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;

	prepare();
	become_with_root_at_hand(APP);
	stream = watch("", SYSPROPS_WATCH_QUEUE_MIN);
	for (int i = 0; i < 100; i++)
		ASSERT_EQ(0, by_root(sysprops_set, HIDDEN_NAME, repeated('x', 255)));
	ASSERT_EQ(0, by_root(delete_property, HIDDEN_NAME, ""));
	EXPECT_FALSE(is_readable(sysprops_stream_fd(stream)));
	ASSERT_EQ(0, sysprops_set("test.open", "1"));
	EXPECT_EVENT(stream, &event, SET, "test.open", "1");
}

TEST(queued_events_are_judged_again_when_read)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;

	prepare();
	stream = watch("", 0);
	ASSERT_EQ(0, sysprops_set(HIDDEN_NAME, "1") ?: sysprops_set("test.switched.a", "2"));
	ASSERT_EQ(0, sysprops_set("test.open", "3") ?: set_boolean("app_may_read", "0"));
	become(APP);
	EXPECT_EVENT(stream, &event, SET, "test.open", "3");
	EXPECT_NO_EVENT(stream);
}

TEST(net_change_gives_away_no_hidden_name)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;

	prepare();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	ASSERT_EQ(0, sysprops_set("net.open", "1"));
	become_with_root_at_hand(APP);
	stream = watch("net.change", 0);
	EXPECT_VALUE("net.change", "net.open");

	ASSERT_EQ(0, by_root(sysprops_set, "net.secret.a", "1"));
	EXPECT_VALUE("net.change", "<EACCES>");
	EXPECT_REFUSED(EACCES, CHANGE("net.change", .value = "", .expected = "net.secret.a"));
	EXPECT_EQ(-EACCES, explain("net.change").read_result);

	ASSERT_EQ(0, sysprops_set("net.open", "2"));
	EXPECT_VALUE("net.change", "net.open");
	EXPECT_EVENT(stream, &event, SET, "net.change", "net.open");
}

/* More than these tests ever use. The one scan of the whole area shows that. */
#define USED_PART (6u << 20)

/* Counts the pages that hold the word. Each is touched as a listing would, to spare the log. */
static int scan(const void *area, size_t size)
{
	size_t page = getpagesize();
	int found = 0;

	for (const char *at = area; at < (const char *)area + size; at += page) {
		(void)*(const volatile char *)(at + SYSPROPS_QUIET_OFFSET);
		found += memcmp(at, at + 1, page - 1) &&
			 memmem(at, page, TELLTALE, strlen(TELLTALE));
	}
	return found;
}

static int peek(pid_t pid, const void *address)
{
	char copy[64];
	struct iovec to = { copy, sizeof(copy) }, from = { (void *)address, sizeof(copy) };
	int memory = open(format("/proc/%d/mem", pid), O_RDONLY);

	must(memory >= 0);
	must(or_errno(process_vm_readv(pid, &to, 1, &from, 1, 0)) == -EFAULT);
	return or_errno(pread(memory, copy, sizeof(copy), (uintptr_t)address));
}

static int peek_at_parent(const char *address, const char *unused)
{
	(void)unused;
	return peek(getppid(), (void *)strtoul(address, NULL, 16));
}

TEST(a_scan_of_the_whole_mapping_finds_nothing_hidden)
{
	const struct sysprops_area_header *area;
	const void *record;

	prepare();
	ASSERT_EQ(0, sysprops_set("test.secret.long", format("%s" TELLTALE, repeated('x', 8000))));
	area = map_area(open_device());
	record = find_record(area, HIDDEN_NAME);
	/* Larger pages hold both records in one. */
	ASSERT_EQ(getpagesize() > 8192 ? 1 : 2, AS(RADIO, scan(area, USED_PART)));

	become_with_root_at_hand(APP);
	/* Before the page is in, so that any fault would be taken with root's rights. */
	EXPECT_EQ(-EIO, by_root(peek_at_parent, format("%p", record), ""));
	EXPECT_EQ(-EIO, peek(getpid(), record));
	EXPECT_EQ(0, scan(area, SYSPROPS_AREA_SIZE));
	EXPECT_EQ(SYSPROPS_DENIED_STAMP, *(const __u64 *)record);
	EXPECT_EQ(-EIO, peek(getpid(), record));
}

static size_t page_of(const struct sysprops_area_header *area, const char *name)
{
	return (uintptr_t)find_record(area, name) / getpagesize();
}

/* A label keeps an empty page as a spare, until new rules take all pages back. */
static int give_back_spares(void)
{
	return by_root(relabel, "unrelated.", "test_prop");
}

TEST(a_page_that_changes_label_shows_nothing_of_the_other)
{
	const struct sysprops_area_header *area;
	size_t page;

	fresh_store();
	ASSERT_EQ(0, sysprops_set(HIDDEN_NAME, HIDDEN_VALUE));
	ASSERT_EQ(20, set_numbered(HIDDEN_NAME, 20, HIDDEN_VALUE));
	ASSERT_EQ(20, delete_numbered(HIDDEN_NAME, 20));
	area = map_area(open_device());
	page = page_of(area, HIDDEN_NAME);
	become_with_root_at_hand(APP);
	EXPECT_VALUE(HIDDEN_NAME, "<EACCES>");

	ASSERT_EQ(0, by_root(delete_property, HIDDEN_NAME, "") ?: give_back_spares());
	ASSERT_EQ(0, sysprops_set("test.open", "1"));
	ASSERT_EQ(page, page_of(area, "test.open"));
	EXPECT_VALUE("test.open", "1");
	EXPECT_EQ(0, scan(area, USED_PART));

	ASSERT_EQ(0, sysprops_delete("test.open") ?: give_back_spares());
	ASSERT_EQ(0, by_root(sysprops_set, HIDDEN_NAME, HIDDEN_VALUE));
	ASSERT_EQ(page, page_of(area, HIDDEN_NAME));
	EXPECT_EQ(0, scan(area, USED_PART));
}

TEST_HARNESS_MAIN
