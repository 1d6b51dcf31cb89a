// SPDX-License-Identifier: MIT
/* ctl.*, sys.powerctl and requests. The test itself is the daemon's server. */
#include "lib/common.h"

static struct sysprops_stream *server;
static struct sysprops_reply *reply;
static struct sysprops_event event;

static void prepare(void)
{
	fresh_store();
	server = attach(SYSPROPS_ROLE_SERVER);
	reply = shared_memory(sizeof(*reply));
}

static int control(const char *name, const char *value, uint32_t timeout_ms)
{
	return sysprops_apply(&(struct sysprops_change){ name, value, .timeout_ms = timeout_ms },
			      reply);
}

/* A request that is let in times out, since nobody answers. */
static int try(const char *name, const char *value)
{
	return control(name, value, 1);
}

/* The child gives up its copy of the role, and has gone to sleep when this returns. */
#define WAITING(actor, expression) \
	sleeping(START(actor, close(sysprops_stream_fd(server)) ?: (expression)))

static int answer(int error, const char *text)
{
	return sysprops_answer(server, event.serial, NULL, error, text);
}

TEST(a_ctl_set_gets_the_servers_answer_and_is_not_stored)
{
	static const int errors[] = { 0, ESRCH, EREMOTEIO, EBADF };
	struct sysprops_stream *stream;

	prepare();
	stream = watch("", 0);
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		struct child caller = WAITING(APP, control("ctl.start", "test:a b", PATIENCE_MS));

		EXPECT_EVENT(server, &event, CTL, "ctl.start", "test:a b");
		EXPECT_EQ(caller.pid, (pid_t)event.pid);
		EXPECT_EQ(10000, event.uid);
		EXPECT_REFUSED(EBADMSG, answer(errors[i], repeated('t', 1024)));
		EXPECT_EQ(0, answer(errors[i], repeated('t', 1023)));
		EXPECT_EQ(-errors[i], result_of(caller));
		EXPECT_STREQ(repeated('t', 1023), reply->text);
	}
	EXPECT_EQ(0, status().properties + status().serial + status().requests);
	EXPECT_NO_EVENT(stream);
}

TEST(answers_may_come_in_any_order)
{
	struct child first, second;
	uint64_t number;

	prepare();
	first = WAITING(APP, control("ctl.start", "test1", PATIENCE_MS));
	/* Not before the request has been read, though. */
	EXPECT_EQ(0, sysprops_answer(server, 1, NULL, EIO, NULL));
	second = WAITING(APP, control("ctl.stop", "test2", PATIENCE_MS));
	EXPECT_EVENT(server, &event, CTL, "ctl.start", "test1");
	number = event.serial;
	EXPECT_EVENT(server, &event, CTL, "ctl.stop", "test2");

	EXPECT_EQ(0, answer(ESRCH, NULL));
	EXPECT_EQ(-ESRCH, result_of(second));
	EXPECT_EQ(1, status().requests);
	EXPECT_EQ(0, sysprops_answer(server, number, NULL, 0, NULL));
	EXPECT_EQ(0, result_of(first));
}

TEST(a_request_is_judged_by_its_service)
{
	struct rule_set *rules;

	prepare();
	rules = standard_rules(0);
	add_context(rules, "ctl.stop$other", "test_prop");
	add_context(rules, "ctl.sigstop_on$other", "test_prop");
	add_acl(rules, "ctl.stop$other", 10000);
	add_acl(rules, "ctl.sigstop_on$other", 10000)->flags = SYSPROPS_RULE_EXACT;
	ASSERT_EQ(0, load_rules(rules));

	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, try("ctl.start", "other")));
	EXPECT_EQ(-ETIMEDOUT, AS(SYSTEM, try("ctl.start", "other")));
	become(APP);
	EXPECT_EQ(-ETIMEDOUT, try("ctl.restart", "test"));
	EXPECT_EQ(-ETIMEDOUT, try("ctl.stop", "other:argument"));
	EXPECT_EQ(-ETIMEDOUT, try("ctl.sigstop_on", "other"));
	EXPECT_REFUSED(EPERM, try("ctl.start", "other"));
	EXPECT_REFUSED(EPERM, try("ctl.start", "other:test"));
	EXPECT_REFUSED(EPERM, try("ctl.sigstop_on", "test"));
	EXPECT_REFUSED(EPERM, try("ctl.sigstop_on", "other:argument"));
}

TEST(a_message_takes_a_plain_set_only)
{
	static const char *const names[] = { "ctl.start", "sys.powerctl" };

	prepare();
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_REFUSED(ENOTBLK, sysprops_delete(names[i]));
		EXPECT_REFUSED(ENOTBLK, CHANGE(names[i], .value = "test", .expected = ""));
		EXPECT_REFUSED(ENOTBLK,
			       CHANGE(names[i], .value = "test", .flags = SYSPROPS_CHANGE_DEFAULT));
		EXPECT_REFUSED(ENOTBLK,
			       sysprops_request(SYSPROPS_REQUEST_RESET, names[i], 1, NULL));
		EXPECT_REFUSED(EILSEQ, try(names[i], "\xff"));
		EXPECT_REFUSED(EMSGSIZE, try(names[i], repeated('x', 8193)));
	}
	EXPECT_REFUSED(ESRCH, try("ctl.start", ""));
	EXPECT_REFUSED(ESRCH, try("ctl.start", ":argument"));
	EXPECT_REFUSED(ENAMETOOLONG, try("ctl.start", repeated('x', 246)));
	EXPECT_EQ(-ETIMEDOUT, try("ctl.start", repeated('x', 245)));
}

TEST(a_request_that_its_caller_gave_up_is_withdrawn)
{
	struct child caller;

	prepare();
	EXPECT_EQ(-ETIMEDOUT, try("ctl.start", "test"));
	kill_child(WAITING(APP, control("ctl.start", "test", UINT32_MAX)));
	EXPECT_NO_EVENT(server);

	caller = WAITING(APP, control("ctl.start", "test", UINT32_MAX));
	EXPECT_EVENT(server, &event, CTL, "ctl.start", "test");
	kill_child(caller);
	EXPECT_EQ(0, status().requests);
	EXPECT_EQ(0, answer(0, NULL));
}

TEST(with_no_server_requests_fail_at_once)
{
	struct sysprops_stream *rival;
	struct child caller;

	prepare();
	EXPECT_EQ(-EBUSY, sysprops_attach(SYSPROPS_ROLE_SERVER, &rival));
	caller = WAITING(APP, control("ctl.start", "test", UINT32_MAX));
	sysprops_stream_close(server);
	EXPECT_EQ(-ECONNREFUSED, result_of(caller));
	EXPECT_EQ(0, status().roles);
	EXPECT_REFUSED(ECONNREFUSED, control("ctl.start", "test", UINT32_MAX));
	EXPECT_REFUSED(ECONNREFUSED, sysprops_set("sys.powerctl", "reboot"));
	EXPECT_REFUSED(ECONNREFUSED, sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, 0, NULL));
}

TEST(powerctl_does_not_wait_and_outlives_the_server)
{
	prepare();
	EXPECT_REFUSED(EPERM, AS(APP, sysprops_set("sys.powerctl", "reboot")));
	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, sysprops_set("sys.powerctl", "reboot")));
	EXPECT_EQ(0, AS(SYSTEM, sysprops_set("sys.powerctl", "reboot,recovery")));
	EXPECT_VALUE("sys.powerctl", "<ENOENT>");

	sysprops_stream_close(server);
	server = attach(SYSPROPS_ROLE_SERVER);
	EXPECT_TRUE(is_readable(sysprops_stream_fd(server)));
	EXPECT_EVENT(server, &event, POWER, "sys.powerctl", "reboot,recovery");
	EXPECT_EQ(0, status().requests);

	for (int i = 0; i < 3; i++)
		EXPECT_EQ(0, sysprops_set("sys.powerctl", repeated('x', 8192)));
	for (int i = 0; i < 2; i++)
		EXPECT_EVENT(server, &event, POWER, "sys.powerctl", repeated('x', 8192));
}

TEST(powerctl_comes_again_unless_the_server_lived_to_read_on)
{
	uint64_t number;

	prepare();
	EXPECT_EQ(0, AS(SYSTEM, sysprops_set("sys.powerctl", "reboot")));
	EXPECT_EVENT(server, &event, POWER, "sys.powerctl", "reboot");
	number = event.serial;
	sysprops_stream_close(server);

	server = attach(SYSPROPS_ROLE_SERVER);
	EXPECT_EVENT(server, &event, POWER, "sys.powerctl", "reboot");
	EXPECT_EQ(number, event.serial);
	EXPECT_NO_EVENT(server);
	sysprops_stream_close(server);

	server = attach(SYSPROPS_ROLE_SERVER);
	EXPECT_NO_EVENT(server);
}

static int request(enum sysprops_request_type type, const char *name)
{
	return sysprops_request(type, name, PATIENCE_MS, reply);
}

TEST(reset_and_reload_are_judged_as_sets)
{
	struct child caller;

	prepare();
	EXPECT_REFUSED(EPERM, AS(APP, request(SYSPROPS_REQUEST_RESET, "gsm.a")));
	EXPECT_REFUSED(EACCES, AS(APP, request(SYSPROPS_REQUEST_RESET, "test.secret.a")));
	ASSERT_EQ(0, sysprops_set("ro.test.a", "1"));
	EXPECT_REFUSED(EROFS, AS(APP, request(SYSPROPS_REQUEST_RESET, "ro.test.a")));
	EXPECT_REFUSED(EPERM, AS(APP, request(SYSPROPS_REQUEST_RELOAD, NULL)));
	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, request(SYSPROPS_REQUEST_RELOAD, NULL)));

	caller = WAITING(APP, request(SYSPROPS_REQUEST_RESET, "test.a"));
	EXPECT_EVENT(server, &event, RESET, "test.a", "");
	EXPECT_EQ(0, answer(0, NULL) ?: result_of(caller));
	caller = WAITING(SYSTEM, request(SYSPROPS_REQUEST_RELOAD, NULL));
	EXPECT_EVENT(server, &event, RELOAD, "", "");
	EXPECT_EQ(-EREMOTEIO, answer(EREMOTEIO, NULL) ?: result_of(caller));
	caller = WAITING(ROOT, request(SYSPROPS_REQUEST_REPORT, NULL));
	EXPECT_EVENT(server, &event, REPORT, "", "");
	EXPECT_EQ(0, answer(0, "all is well") ?: result_of(caller));
	EXPECT_STREQ("all is well", reply->text);
}

TEST(a_reset_returns_only_when_the_saved_value_is_gone)
{
	struct child caller;

	prepare();
	caller = WAITING(APP, request(SYSPROPS_REQUEST_RESET, "persist.test.a"));
	EXPECT_EVENT(server, &event, RESET, "persist.test.a", "");
	EXPECT_EQ(0, CHANGE(event.name, .flags = SYSPROPS_CHANGE_NO_SYNC) ?: answer(0, NULL));
	EXPECT_EQ(-EINPROGRESS, result_of(caller));
	EXPECT_EQ(ECONNREFUSED, reply->cause);
}

/* Returns how many were accepted before the backlog was full. */
static int flood(void)
{
	int accepted = 0, err;

	while (!(err = sysprops_set("sys.powerctl", "reboot")) && accepted < 1000)
		accepted++;
	return err == -ENOBUFS ? accepted : err;
}

TEST(users_cannot_fill_the_backlog)
{
	struct rule_set *rules;

	prepare();
	rules = empty_rules(SYSPROPS_RULES_NO_ACL);
	add_context(rules, "", "test_prop");
	ASSERT_EQ(0, load_rules(rules));

	for (uid_t uid = 1; uid <= 4; uid++)
		EXPECT_EQ(16, AS(USER(uid), flood()));
	EXPECT_REFUSED(ENOBUFS, AS(USER(1), try("ctl.start", "test")));
	EXPECT_EQ(11, AS(USER(5), flood()));
	EXPECT_EQ(25, flood());

	while (!sysprops_stream_next(server, &event, 0))
		continue;
	EXPECT_EQ(16, AS(USER(1), flood()));
}

TEST_HARNESS_MAIN
