// SPDX-License-Identifier: MIT
/* Android's socket: its codes, whose rights count, and that no client can hold up another. */
#include <linux/fs.h>
#include <netinet/in.h>
#include <poll.h>
#include <sched.h>
#include <sys/syscall.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "lib/common.h"
#include "lib/daemon.h"
#include "lib/property_client.h"

#define V2 0x00020001

static const char rc[] = "service sleeper /bin/sleep 1000\n"
			 "    disabled\n"
			 "service ril-daemon /bin/sleep 1000\n"
			 "    disabled\n"
			 "on property:persist.test.slow.0=*\n"
			 "    setprop test.triggered yes\n";

static bool has_reply(int fd)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0);
}

static int hang_up_after(const void *bytes, size_t len)
{
	int fd = client_connect();

	client_send(fd, bytes, len);
	shutdown(fd, SHUT_WR);
	return client_receive(fd);
}

#define HANG_UP_AFTER(...) \
	hang_up_after((uint32_t[]){ __VA_ARGS__ }, sizeof((uint32_t[]){ __VA_ARGS__ }))

static void connect_as(uid_t uid, int *fds, int count)
{
	must(!seteuid(uid));
	for (int i = 0; i < count; i++)
		fds[i] = client_connect();
	must(!seteuid(0));
}

static int count_clients(void)
{
	const char *at = strstr(propd_report(), "connections: ");

	must(at);
	return atoi(at + strlen("connections: "));
}

TEST(silent_and_half_sent_requests_time_out)
{
	int64_t start = now_ms();
	int silent = client_connect(), half = client_connect(), half_v1 = client_connect();

	client_send_word(half, V2);
	client_send_word(half_v1, 1);
	EXPECT_EQ(0x04, client_receive(silent));
	EXPECT_EQ(0x08, client_receive(half));
	EXPECT_EQ(CLIENT_CLOSED, client_receive(half_v1));
	EXPECT_GE(now_ms() - start, 1990);
}

/* The tests after this one use its rc file, and the longer time that it allows a request. */
TEST(the_socket_returns_after_propd_is_killed)
{
	struct stat about;

	create_file("/etc/sysprops/rc.d/socket.rc", rc);
	must(!system("guest stop-propd KILL"));
	restart_propd("dialect = modern\n");
	EXPECT_EQ(0, client_set("test.again", "1"));
	ASSERT_EQ(0, stat(CLIENT_SOCKET, &about));
	EXPECT_EQ(S_IFSOCK | 0666, about.st_mode);
	EXPECT_VALUE("ro.property_service.version", "2");
}

TEST(propd_starts_the_server_again_when_it_dies)
{
	int first = android_pid();

	ASSERT_NE(propd_pid(), first);
	ASSERT_GT(first, 0);
	must(!kill(first, SIGKILL));
	await(android_pid() != first && strstr(propd_report(), "connections: "));
	EXPECT_EQ(0, client_set("test.again", "2"));
	EXPECT_NE(NULL, strstr(read_file("/run/propd.log"), "propd-android: killed by signal 9"));
}

TEST(a_server_that_is_stopped_neither_holds_up_propd_nor_outlives_it)
{
	int first = android_pid();

	pause_android();
	EXPECT_NE(NULL, strstr(propd_report(), "socket: propd-android is not answering"));
	must(!system("guest stop-propd KILL && guest start-propd"));
	EXPECT_NE(first, android_pid());
	EXPECT_EQ(0, client_set("test.again", "3"));
}

TEST(v1_closes_once_the_value_is_visible)
{
	EXPECT_EQ(CLIENT_CLOSED, client_receive(client_start_v1("test.v1", "one")));
	EXPECT_VALUE("test.v1", "one");

	client_receive(client_start_v1(repeated('n', 32), repeated('v', 92)));
	EXPECT_VALUE(repeated('n', 31), repeated('v', 91));

	client_receive(client_start_v1("persist.test.v1", "saved"));
	await(!access("/data/property/persist.test.v1", F_OK));
}

TEST(v2_gives_the_code_for_each_set)
{
	static char huge[65535];

	EXPECT_EQ(0, client_set("test.v2", "two\nlines"));
	EXPECT_VALUE("test.v2", "two\nlines");
	EXPECT_EQ(0, client_set("test.v2", ""));
	EXPECT_EQ(0, client_set(repeated('n', 255), repeated('v', 8192)));
	EXPECT_VALUE(repeated('n', 255), repeated('v', 8192));

	EXPECT_EQ(0, client_set("ro.once", "1"));
	EXPECT_EQ(0x0b, client_set("ro.once", "1"));

	EXPECT_EQ(0x10, client_set("", "1"));
	EXPECT_EQ(0x10, client_set("test..dots", "1"));
	EXPECT_EQ(0x10, client_set(repeated('n', 256), "1"));

	memset(huge, 'v', sizeof(huge));
	EXPECT_EQ(0x14, client_receive(client_start_v2("test.v2", huge, 8193)));
	EXPECT_EQ(0x14, client_receive(client_start_v2("test.v2", huge, sizeof(huge))));
	EXPECT_EQ(0x14, client_receive(client_start_v2("test.v2", "a\0b", 3)));
	EXPECT_EQ(0x14, client_set("test.v2", "\xc0\x80"));
	EXPECT_EQ(0x14, client_set("test.typed.int", "seven"));
	EXPECT_VALUE("test.v2", "");
}

TEST(v2_gives_the_code_for_each_broken_request)
{
	EXPECT_EQ(0x04, hang_up_after("", 0));
	EXPECT_EQ(0x04, hang_up_after("\1\0", 2));
	EXPECT_EQ(0x1b, HANG_UP_AFTER(2));
	EXPECT_EQ(0x08, HANG_UP_AFTER(V2));
	EXPECT_EQ(0x08, HANG_UP_AFTER(V2, 8, 0x61616161));
	EXPECT_EQ(0x08, HANG_UP_AFTER(V2, 4, 0x61616161, 8, 0x62626262));
	EXPECT_EQ(0x08, HANG_UP_AFTER(V2, 65536));
	EXPECT_EQ(0x08, HANG_UP_AFTER(V2, 4, 0x61616161, 0xffffffff));
	EXPECT_EQ(-ENOENT, get_result("aaaa"));
	EXPECT_EQ(0x10, HANG_UP_AFTER(V2, 4, 0x61000061, 0));
	EXPECT_EQ(0, HANG_UP_AFTER(V2, 4, 0x61616161, 0));
}

TEST(a_control_message_is_answered_when_it_is_done)
{
	EXPECT_EQ(0, client_set("ctl.start", "sleeper"));
	EXPECT_VALUE("init.svc.sleeper", "running");
	EXPECT_EQ(0, client_set("ctl.stop", "sleeper"));
	EXPECT_EQ(0x20, client_set("ctl.start", "nobody"));
	EXPECT_EQ(0x20, client_set("ctl.dance", "sleeper"));
}

TEST(a_value_that_cannot_be_saved_is_a_failure)
{
	EXPECT_EQ(0, client_set("persist.test.disk", "saved"));
	EXPECT_STREQ("saved", read_file("/data/property/persist.test.disk"));

	must(!system("mount -o remount,ro /data"));
	EXPECT_EQ(0x24, client_set("persist.test.disk", "live"));
	EXPECT_VALUE("persist.test.disk", "live");
	must(!system("mount -o remount,rw /data && propctl sync"));
}

/* Returns how many of the sets were refused, or -1 if the socket and the ioctl disagree on one. */
static int count_refusals(void)
{
	static const char *const names[] = {
		"test.a",      "test.secret.a", "sys.a",	   "gsm.a",
		"net.dns1",    "debug.a",	"log.a",	   "unlisted.a",
		"bluetooth.a", "persist.sys.a", "persist.radio.a", "ctl.stop",
	};
	int refusals = 0;

	for (size_t i = 0; i < sizeof(names) / sizeof(names[0]); i++) {
		bool is_control = !strcmp(names[i], "ctl.stop");
		const char *value = is_control ? "ril-daemon" : format("v1 %d", getpid());
		int code, error;

		client_receive(client_start_v1(names[i], value));
		code = strcmp(value_of(names[i]), value) ? 0x18 : 0;
		error = sysprops_set(names[i], value);
		if (error && error != -EPERM && error != -EACCES)
			return -1;
		if (!is_control && get_result(names[i]) != -EACCES && !code != !error)
			return -1;
		if (client_set(names[i], value) != (!error ? 0 : is_control ? 0x20 : 0x18))
			return -1;
		refusals += error != 0;
	}
	return refusals;
}

TEST(a_client_is_refused_exactly_where_the_ioctl_refuses_it)
{
	EXPECT_EQ(0, AS(ROOT, count_refusals()));
	EXPECT_EQ(5, AS(SYSTEM, count_refusals()));
	EXPECT_EQ(7, AS(RADIO, count_refusals()));
	EXPECT_EQ(11, AS(APP, count_refusals()));
	/* Refused by the domain alone, and by the ACL alone. */
	EXPECT_EQ(11, AS(CONFINED_ROOT, count_refusals()));
	EXPECT_EQ(12, AS(USER(4242), count_refusals()));
}

TEST(the_client_is_recorded_as_the_setter)
{
	struct child child = START(RADIO, client_set("test.who", "1"));

	ASSERT_EQ(0, result_of(child));
	EXPECT_EQ(1001, explain("test.who").uid);
	EXPECT_EQ(child.pid, (pid_t)explain("test.who").pid);
}

struct message {
	uint32_t command;
	char name[32];
	char value[92];
};

/* Returns "name=value;" for each reply whose name starts with @name. Like libhybris, it reads whole ones. */
static const char *ask_as_hybris(uint32_t command, const char *name)
{
	struct message message = { .command = command };
	static char replies[64 << 10];
	int fd = client_connect();
	char *end = replies;
	ssize_t len;

	strcpy(message.name, command == 2 ? name : "");
	client_send(fd, &message, sizeof(message));
	*end = '\0';
	while ((len = recv(fd, &message, sizeof(message), 0)) == sizeof(message))
		if (!strncmp(message.name, name, strlen(name)))
			end += sprintf(end, "%s=%s;", message.name, message.value);
	must(!len && !close(fd));
	return replies;
}

TEST(libhybris_gets_and_lists_what_the_peer_may_read)
{
	must(!sysprops_set("test.h.a", "open") && !sysprops_set("test.secret.h", "hidden"));
	must(!sysprops_set("test.h.a.name.of.32.bytes.or.more", "1"));
	must(!sysprops_set("test.long.h", repeated('v', 92)));
	EXPECT_STREQ("test.h.a=open;", ask_as_hybris(2, "test.h.a"));
	EXPECT_STREQ("test.h.unset=;", ask_as_hybris(2, "test.h.unset"));
	EXPECT_STREQ("test.long.h=Must use __system_property_read_callback() to read;",
		     ask_as_hybris(2, "test.long.h"));
	EXPECT_STREQ("test.h.a=open;", ask_as_hybris(3, "test.h."));

	for (uint32_t command = 2; command <= 3; command++)
		EXPECT_EQ(0, AS(SYSTEM, strcmp("test.secret.h=hidden;",
					       ask_as_hybris(command, "test.secret.h"))));
	EXPECT_EQ(0,
		  AS(CONFINED_ROOT, strcmp("test.secret.h=;", ask_as_hybris(2, "test.secret.h"))));
	EXPECT_EQ(0, AS(APP, strcmp("", ask_as_hybris(3, "test.secret."))));
}

TEST(a_list_that_is_not_read_delays_no_one_and_comes_whole)
{
	struct message message = { .command = 3 };
	int fd = client_connect(), count = 0;

	ASSERT_EQ(1000, set_numbered("test.listed.", 1000, "1"));
	client_send(fd, &message, sizeof(message));
	await(has_reply(fd));
	EXPECT_EQ(0, client_set("test.meanwhile", "0"));
	while (recv(fd, &message, sizeof(message), 0) == sizeof(message))
		count += !strncmp(message.name, "test.listed.", strlen("test.listed."));
	EXPECT_EQ(1000, count);
}

TEST(idle_connections_delay_no_one)
{
	int idle[200];

	connect_as(10000, idle, 200);
	EXPECT_EQ(0, AS(APP, client_set("test.same_user", "1")));
	EXPECT_FALSE(has_reply(idle[199]));
}

TEST(a_user_at_the_limit_loses_the_idlest_connections)
{
	int idle[300];

	connect_as(10000, idle, 300);
	EXPECT_EQ(0, AS(APP, client_set("test.same_user", "2")));
	EXPECT_LE(count_clients(), 256);
	EXPECT_TRUE(has_reply(idle[0]));
	EXPECT_FALSE(has_reply(idle[299]));
	EXPECT_EQ(0x04, client_receive(idle[0]));
}

TEST(users_together_lock_out_neither_root_nor_a_newcomer)
{
	int idle[3][200];

	for (int user = 0; user < 3; user++)
		connect_as(10000 + user, idle[user], 200);
	EXPECT_EQ(0, client_set("test.root", "1"));
	EXPECT_LE(count_clients(), 512);
	EXPECT_EQ(0, AS(RADIO, client_set("test.newcomer", "1")));
}

static void make_private_network(void)
{
	must(!unshare(CLONE_NEWNET) && !system("ip link set lo up"));
}

/* Returns a connection to ourselves whose last close sleeps for an hour, on data that nobody reads. */
static int open_lingering_socket(void)
{
	struct sockaddr_in address = { .sin_family = AF_INET,
				       .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	int listener = socket(AF_INET, SOCK_STREAM, 0), fd = socket(AF_INET, SOCK_STREAM, 0);
	socklen_t size = sizeof(address);
	static char data[64 << 10];

	must(!setsockopt(listener, SOL_SOCKET, SO_RCVBUF, &(int){ 1 }, sizeof(int)));
	must(!bind(listener, (struct sockaddr *)&address, size) && !listen(listener, 1));
	must(!getsockname(listener, (struct sockaddr *)&address, &size));
	must(!connect(fd, (struct sockaddr *)&address, size));
	must(send(fd, data, sizeof(data), MSG_DONTWAIT) > 0);
	must(!setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){ 1, 3600 },
			 sizeof(struct linger)));
	return fd;
}

/* Sends one byte, and gives @fd away with it. */
static void send_descriptor(int connection, int fd)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(fd))];
	} control = { .header = { .cmsg_len = CMSG_LEN(sizeof(fd)),
				  .cmsg_level = SOL_SOCKET,
				  .cmsg_type = SCM_RIGHTS } };
	struct msghdr message = { .msg_iov = &(struct iovec){ "x", 1 },
				  .msg_iovlen = 1,
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };

	memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	must(sendmsg(connection, &message, 0) == 1 && !close(fd));
}

TEST(a_descriptor_that_is_slow_to_close_holds_up_no_one)
{
	int fd;

	make_private_network();
	pause_android();
	fd = client_start_v2("test.descriptors", "1", 1);
	/* The server drops the first as it reads, and the second as it closes. */
	send_descriptor(fd, open_lingering_socket());
	send_descriptor(fd, open_lingering_socket());
	resume_android();

	EXPECT_EQ(0, client_receive(fd));
	EXPECT_EQ(0, client_set("test.afterwards", "1"));
}

/* On one processor, first in and first out, a child of propd runs only once propd sleeps. */
static void hold_back_children(bool hold)
{
	cpu_set_t cpus;

	must(!sched_getaffinity(0, sizeof(cpus), &cpus));
	for (int cpu = 1; hold && cpu < CPU_SETSIZE; cpu++)
		CPU_CLR(cpu, &cpus);
	must(!sched_setaffinity(propd_pid(), sizeof(cpus), &cpus));
	/* musl's wrapper always fails. */
	must(!syscall(SYS_sched_setscheduler, propd_pid(), hold ? SCHED_FIFO : SCHED_OTHER,
		      &(struct sched_param){ .sched_priority = hold }));
}

TEST(nor_does_it_hold_up_a_service_that_starts_meanwhile)
{
	struct child starter;
	int fd;

	make_private_network();
	hold_back_children(true);
	fd = client_connect();
	await(count_clients() == 1);
	pause_propd();
	pause_android();
	starter = sleeping(START(ROOT, sysprops_set("ctl.start", "sleeper")));
	client_send_word(fd, 4);
	send_descriptor(fd, open_lingering_socket());
	send_descriptor(fd, open_lingering_socket());
	resume_propd();
	resume_android();

	EXPECT_EQ(0x1b, client_receive(fd));
	EXPECT_EQ(0, result_of(starter));
	hold_back_children(false);
	EXPECT_EQ(0, client_set("ctl.stop", "sleeper"));
}

/* The disk thaws when the descriptor that is returned closes, even if the test dies. */
static int freeze_disk(void)
{
	int disk = open("/data", O_RDONLY), ends[2];

	must(disk >= 0 && !pipe(ends));
	if (!fork()) {
		close(ends[1]);
		_exit(setsid() < 0 || read(ends[0], &(char){ 0 }, 1) || ioctl(disk, FITHAW, 0));
	}
	must(!ioctl(disk, FIFREEZE, 0));
	return ends[1];
}

TEST(a_stalled_disk_holds_up_only_those_who_wait_for_it)
{
	int thaw = freeze_disk(), waiting[24];

	for (int i = 0; i < 24; i++)
		waiting[i] = client_start_v2(format("persist.test.slow.%d", i), "1", 1);
	await(count_listed("persist.test.slow.") == 24 && get_result("test.triggered") > 0);
	EXPECT_EQ(0, client_set("test.meanwhile", "1"));
	EXPECT_EQ(0, AS(RADIO, client_set("ctl.stop", "ril-daemon")));
	EXPECT_FALSE(has_reply(waiting[0]));
	/* Sixteen workers, the main thread, and a few that are just ending. */
	EXPECT_LT(number_in_file(format("/proc/%d/status", android_pid()), "Threads:"), 24);

	close(thaw);
	for (int i = 0; i < 24; i++)
		EXPECT_EQ(0, client_receive(waiting[i]));
	EXPECT_STREQ("1", read_file("/data/property/persist.test.slow.23"));
}

static int start_saving_as(uid_t uid)
{
	int fd;

	must(!seteuid(uid));
	fd = client_start_v2("persist.test.crowd", "1", 1);
	must(!seteuid(0));
	return fd;
}

TEST(users_who_wait_for_the_disk_are_limited_and_root_is_not)
{
	static const uid_t others[] = { 1000, 1001, 2000, 10001 };
	int thaw = freeze_disk(), first, last;

	pause_android();
	first = start_saving_as(10000);
	for (int i = 0; i < 4 * 16; i++)
		start_saving_as(others[i / 16]);
	for (int i = 0; i < 256; i++)
		last = start_saving_as(10000);
	resume_android();

	EXPECT_EQ(0x24, client_receive(last));
	EXPECT_LT(number_in_file(format("/proc/%d/status", android_pid()), "Threads:"), 64 + 8);
	EXPECT_EQ(0, client_set("ctl.stop", "ril-daemon"));
	EXPECT_FALSE(has_reply(first));
	close(thaw);
	await(!count_clients());
}

TEST(with_no_descriptor_left_a_user_makes_way_for_root)
{
	int oldest = client_connect(), idle[64];

	must(!prlimit(android_pid(), RLIMIT_NOFILE, &(struct rlimit){ 64, 64 }, NULL));
	connect_as(10000, idle, 64);
	EXPECT_EQ(0, client_set("test.root", "2"));
	EXPECT_FALSE(has_reply(oldest));
}

TEST(accepting_resumes_when_root_has_used_up_the_descriptors)
{
	int idle[64];

	await(!count_clients());
	pause_android();
	connect_as(0, idle, 64);
	resume_android();
	await(!access(format("/proc/%d/fd/63", android_pid()), F_OK));
	must(count_clients() < 64);
	for (int i = 0; i < 64; i++)
		close(idle[i]);
	EXPECT_EQ(0, client_set("test.root", "3"));
}

TEST(a_file_at_the_sockets_path_is_left_alone)
{
	create_file("/tmp/precious", "text");
	restart_propd("socket = /tmp/precious\n");
	EXPECT_STREQ("text", read_file("/tmp/precious"));
	EXPECT_NE(NULL, strstr(read_file("/run/propd.log"), "cannot listen on /tmp/precious"));
}

TEST(propd_runs_on_without_the_server_and_starts_it_once_it_is_there)
{
	must(!rename("/usr/bin/propd-android", "/tmp/propd-android"));
	restart_propd("");
	await(strstr(propd_report(), "/usr/bin/propd-android is not running: cannot execute"));
	must(!rename("/tmp/propd-android", "/usr/bin/propd-android"));
	await(strstr(propd_report(), "connections: "));
	EXPECT_EQ(0, client_set("test.again", "4"));
}

TEST(the_socket_can_be_switched_off)
{
	create_file(PROPD_CONFIG, "socket = off\n");
	store_with_propd();
	EXPECT_EQ(-ENOENT, or_errno(access(CLIENT_SOCKET, F_OK)));
	EXPECT_EQ(-ENOENT, get_result("ro.property_service.version"));
	EXPECT_EQ(0, android_pid());
}

TEST_HARNESS_MAIN
