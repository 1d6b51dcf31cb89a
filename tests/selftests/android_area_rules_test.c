// SPDX-License-Identifier: MIT
/* The copy for bionic leaks nothing, follows the rules, and says why it lacks something. */
#include <sys/stat.h>
#include <signal.h>

#include "lib/android_area.h"
#include "lib/common.h"
#include "lib/daemon.h"
#include "lib/property_client.h"

#define CONTEXTS "/property_contexts"
#define TEST_FILE AREA "/u:object_r:test_prop:s0"
#define SECRET "u:object_r:secret_prop:s0"

static int reads(const char *name, const char *value)
{
	bionic_open(AREA);
	return !strcmp(value, bionic_get(name));
}

/* Anywhere in its bytes, whether a reader would get there or not. */
static bool file_has(const char *path, const char *text)
{
	static char bytes[1 << 20];
	int fd = open(path, O_RDONLY);
	ssize_t len = read(fd, bytes, sizeof(bytes));

	must(len > 0 && !close(fd));
	return memmem(bytes, len, text, strlen(text));
}

static void add_rules(const char *path, const char *lines)
{
	FILE *file = fopen(path, "a");

	must(file && fputs(lines, file) >= 0 && !fclose(file));
	must(!sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, PATIENCE_MS, NULL));
}

/* The tests after this one use the copy that it starts. */
TEST(the_policy_decides_who_reads_each_file)
{
	keep_area("directory", "");
	must(!sysprops_set("test.secret.a", "hidden") && !sysprops_set("test.open", "plain"));
	settle();
	EXPECT_TRUE(AS(SYSTEM, reads("test.secret.a", "hidden")));
	EXPECT_TRUE(AS(APP, reads("test.open", "plain")));
	EXPECT_TRUE(AS(APP, reads("test.secret.a", "<none>")));
	EXPECT_EQ(-EACCES, AS(CONFINED_ROOT, or_errno(open(AREA "/" SECRET, O_RDONLY))));
	EXPECT_FALSE(file_has(TEST_FILE, "hidden"));
}

TEST(a_reload_that_the_copy_has_not_followed_is_no_success)
{
	struct sysprops_reply reply = {};
	int server = android_pid();

	must(!kill(server, SIGSTOP));
	EXPECT_EQ(-SYSPROPS_E_FAILED,
		  sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, PATIENCE_MS, &reply));
	must(!kill(server, SIGCONT));
	EXPECT_NE(NULL, strstr(reply.text, "android_area follows the old rules"));
	add_rules(CONTEXTS, "");
}

TEST(readers_find_each_name_where_the_module_labels_it)
{
	static const char *const names[] = {
		"a",
		"net",
		"net.usb",
		"net.usb0.x",
		"net.use",
		"ro.ril.x",
		"ro.ro.ril.x",
		"ro.net.dns1",
		"ro.sys.own",
		"ro.sys.other",
		"ro.test.secret.b",
		"test.typed.int",
		"sys.usb.con",
		"test.typed.in",
		"test.typed.integer",
		"sys.usb.config.x",
	};

	add_rules(CONTEXTS, "ro.sys.o u:object_r:debug_prop:s0\nro.sys.own " SECRET " exact\n"
			    "net.us u:object_r:shell_prop:s0\n");
	bionic_open(AREA);
	for (size_t i = 0; i < sizeof(names) / sizeof(names[0]); i++) {
		must(!sysprops_set(names[i], "7"));
		EXPECT_COPIED(names[i], "7");
		EXPECT_STREQ(explain(names[i]).type, bionic_type(names[i]));
	}
	EXPECT_TRUE(file_has(AREA "/property_contexts", "\nro.ril. u:object_r:radio_prop:s0 "));
}

TEST(net_change_gives_away_no_name)
{
	bionic_open(AREA);
	must(!sysprops_set("net.plain", "1"));
	EXPECT_COPIED("net.change", "net.plain");
	add_rules(CONTEXTS, "net.covert. " SECRET "\n");
	must(!sysprops_set("net.covert.x", "1"));
	EXPECT_COPIED("net.change", "");
	EXPECT_FALSE(file_has(AREA "/u:object_r:system_prop:s0", "covert"));
}

TEST(a_reload_moves_a_name_and_leaves_no_trace_of_it)
{
	static const char *const others[] = { "test.aaaaa", "test.zzzzz", "test.b",
					      "test.yyyyyyy" };
	const struct bionic_record *held;

	bionic_open(AREA);
	must(!sysprops_set("test.moved.x", "former") && !sysprops_set("test.moved.x", "present"));
	must(!sysprops_set("test.moved.gone", "1") && !sysprops_delete("test.moved.gone"));
	must(!sysprops_set("ro.test.moved.y", format("%sconstant", repeated('v', 100))));
	for (size_t i = 0; i < 4; i++)
		must(!sysprops_set(others[i], "stays"));
	EXPECT_COPIED("test.moved.x", "present");
	held = bionic_find("test.moved.x");

	/* With no call between: the reload itself waits for the copy. */
	add_rules(CONTEXTS, "test.moved. " SECRET "\n");
	EXPECT_TRUE(file_has(AREA "/" SECRET, "present"));
	EXPECT_STREQ("", bionic_read(held));
	EXPECT_FALSE(file_has(TEST_FILE, "moved") || file_has(TEST_FILE, "gone"));
	EXPECT_FALSE(file_has(TEST_FILE, "former") || file_has(TEST_FILE, "present"));
	EXPECT_FALSE(file_has(TEST_FILE, "constant"));
	for (size_t i = 0; i < 4; i++)
		EXPECT_STREQ("stays", bionic_get(others[i]));
}

TEST(a_new_reader_finds_the_moved_name)
{
	EXPECT_TRUE(AS(SYSTEM, reads("test.moved.x", "present")));
	EXPECT_TRUE(AS(APP, reads("test.moved.x", "<none>")));
}

TEST(a_name_that_the_acl_keeps_from_some_is_never_copied)
{
	must(!sysprops_set("test.wifi.old", "copied before"));
	EXPECT_TRUE(reported("") && file_has(TEST_FILE, "copied before"));
	add_rules("/etc/sysprops/acl", "test.wifi. read user=1000\nnet.wifi read user=1000\n");
	must(!sysprops_set("test.wifi.key", "passphrase") && !sysprops_set("net.wifi", "1"));
	EXPECT_TRUE(reported(" that the ACL keeps from some readers"));
	EXPECT_FALSE(file_has(TEST_FILE, "wifi") || file_has(TEST_FILE, "copied before"));
	EXPECT_FALSE(file_has(AREA "/u:object_r:system_prop:s0", "wifi"));
	must(!system("sed -i /wifi/d /etc/sysprops/acl && propctl reload"));
	EXPECT_TRUE(reads("test.wifi.key", "passphrase"));
}

TEST(a_label_that_the_policy_lacks_has_no_file)
{
	add_rules(CONTEXTS, "test.lost. u:object_r:no_such_prop:s0\n");
	EXPECT_EQ(-ENOENT, or_errno(access(AREA "/u:object_r:no_such_prop:s0", F_OK)));
	EXPECT_TRUE(
		reported("incomplete: " AREA "/u:object_r:no_such_prop:s0 cannot have its label"));
	must(!system("sed -i '/no_such_prop/d; /debug_prop/d' " CONTEXTS " && propctl reload"));
	EXPECT_FALSE(reported("incomplete"));
	EXPECT_EQ(-ENOENT, or_errno(access(AREA "/u:object_r:debug_prop:s0", F_OK)));
}

/* propd cannot pass the new contexts on, and the old ones lead to a file that all may read. */
TEST(the_module_has_the_last_word_on_a_label)
{
	must(!sysprops_set("test.hush.a", "spoken"));
	EXPECT_TRUE(reported("") && file_has(TEST_FILE, "spoken"));
	must(!system("mkdir /run/sysprops/android.__properties__.contexts.new"));
	must(!system("echo test.hush. " SECRET " >>" CONTEXTS));
	EXPECT_EQ(-SYSPROPS_E_FAILED,
		  sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, PATIENCE_MS, NULL));
	must(!sysprops_set("test.hush.b", "whispered"));
	EXPECT_TRUE(reported("leaves out: 2 with no file for their label"));
	EXPECT_FALSE(file_has(TEST_FILE, "hush"));
	must(!rmdir("/run/sysprops/android.__properties__.contexts.new"));
}

TEST(readers_keep_their_files_when_propd_has_lost_its_contexts)
{
	int old = android_pid();

	EXPECT_TRUE(reads("test.open", "plain"));
	must(!unlink("/run/sysprops/android.__properties__.contexts") && !kill(old, SIGKILL));
	await(android_pid() && android_pid() != old);
	must(!sysprops_set("test.open", "newer"));
	EXPECT_COPIED("test.open", "newer");
}

TEST(old_readers_are_spared_long_names)
{
	must(!sysprops_set("test.name.of.thirty.two.bytes.ab", "1"));
	must(!sysprops_set("test.name.of.thirty.one.bytes.a", "1"));
	keep_area("directory", "android_version = 7\ncontexts_files = " CONTEXTS "\n");
	EXPECT_TRUE(reads("test.name.of.thirty.two.bytes.ab", "<none>"));
	EXPECT_STREQ("1", bionic_get("test.name.of.thirty.one.bytes.a"));
	EXPECT_TRUE(reported("leaves out: 1 with a name of 32 bytes or more"));
}

TEST(one_file_is_refused_and_emptied_while_selinux_controls_reads)
{
	int held;

	keep_area("file", "read_control = off\n");
	EXPECT_TRUE(reported("android area: file at " AREA));
	held = open(AREA, O_RDONLY);
	ASSERT_TRUE(file_has(format("/proc/self/fd/%d", held), "hidden"));

	keep_area("flat", "");
	EXPECT_TRUE(reported("set android_area_format = directory, or read_control = off"));
	EXPECT_EQ(-ENOENT, or_errno(access(AREA, F_OK)));
	EXPECT_FALSE(file_has(format("/proc/self/fd/%d", held), "hidden"));
}

TEST(a_file_that_is_not_ours_is_left_alone)
{
	create_file(AREA, "precious");
	keep_area("directory", "");
	EXPECT_TRUE(reported("not kept: " AREA " is in the way"));
	EXPECT_STREQ("precious", read_file(AREA));
	must(!unlink(AREA));
}

TEST(a_full_file_system_is_reported_and_a_reload_makes_up_for_it)
{
	int server;

	must(!system("mkdir " AREA " && mount -t tmpfs -o size=2m none " AREA
		     " && propctl reload"));
	server = android_pid();
	must(system("cat /dev/zero >" AREA "/ballast 2>/dev/null"));
	ASSERT_EQ(600, set_numbered("test.many.", 600, "1"));
	must(!sysprops_set("test.open", "still current"));
	EXPECT_TRUE(reported(" for lack of room"));
	EXPECT_TRUE(reads("test.open", "still current"));
	EXPECT_EQ(0x24, client_set("test.many.599", "1"));

	must(!system("rm " AREA "/ballast && propctl reload"));
	EXPECT_FALSE(reported("leaves out"));
	EXPECT_STREQ("1", bionic_get("test.many.599"));
	EXPECT_EQ(server, android_pid());
	must(!system("umount -l " AREA));
}

/* With this many labels an area has 256 KiB. */
TEST(a_full_area_is_reported_and_not_overrun)
{
	int server;

	must(!system("seq 1100 | sed 's/.*/x&. u:object_r:x&:s0/' >>" CONTEXTS));
	keep_area("directory", "read_control = off\n");
	server = android_pid();
	ASSERT_EQ(40, set_numbered("ro.test.big.", 40, repeated('v', 8192)));
	EXPECT_TRUE(reported(" for lack of room"));
	EXPECT_TRUE(file_has(TEST_FILE, "ro.test.big.0"));
	EXPECT_FALSE(file_has(TEST_FILE, "ro.test.big.39"));
	EXPECT_NE(NULL, strstr(read_file("/run/propd.log"), TEST_FILE " has no room"));
	EXPECT_EQ(server, android_pid());
}

TEST_HARNESS_MAIN
