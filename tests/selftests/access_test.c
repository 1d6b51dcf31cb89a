// SPDX-License-Identifier: MIT
/* Who may set: the ACL, then SELinux, on the credentials of the call itself. */
#include <grp.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "lib/common.h"

#define SET(name) sysprops_set(name, "1")

TEST(the_acl_and_the_domain_must_both_allow)
{
	fresh_store();
	EXPECT_EQ(SYSPROPS_SELINUX_ACTIVE, status().selinux);
	for (int exists = 0; exists <= 1; exists++) {
		EXPECT_REFUSED(EACCES, AS(ACTOR(1001, "untrusted_app"), SET("gsm.x")));
		EXPECT_REFUSED(EPERM, AS(ACTOR(2000, "radio"), SET("gsm.x")));
		EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, SET("gsm.x")));
		EXPECT_EQ(0, AS(RADIO, SET("gsm.x")));
	}
	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, sysprops_delete("gsm.x")));
	EXPECT_REFUSED(EPERM, AS(ACTOR(2000, "radio"), sysprops_delete("gsm.x")));
	EXPECT_EQ(8, status().refusals);

	EXPECT_EQ(-EACCES, AS(CONFINED_ROOT, explain("gsm.x").set_result));
	EXPECT_EQ(-EPERM, AS(ACTOR(2000, "radio"), explain("gsm.x").set_result));
	EXPECT_EQ(0, AS(RADIO, explain("gsm.x").set_result));
	EXPECT_EQ(0, AS(ACTOR(1001, "radio:s0:c512,c768"), sysprops_delete("gsm.x")));
}

TEST(checks_come_in_order)
{
	struct rule_set *rules;

	fresh_store();
	rules = standard_rules(0);
	add_context(rules, "ro.gsm.", "radio_prop")->type = add_string(rules, "int");
	add_acl(rules, "ro.gsm.", 1001);
	ASSERT_EQ(0, load_rules(rules));
	ASSERT_EQ(0, SET("ro.gsm.x"));

	EXPECT_REFUSED(EINVAL, AS(APP, sysprops_set("ro.gsm..x", "\xff")));
	EXPECT_REFUSED(EPERM, AS(APP, sysprops_set("ro.gsm.x", "\xff")));
	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, sysprops_set("ro.gsm.x", repeated('x', 8193))));
	EXPECT_REFUSED(EILSEQ, AS(RADIO, sysprops_set("ro.gsm.x", "\xff")));
	EXPECT_REFUSED(EDOM, AS(RADIO, sysprops_set("ro.gsm.x", "text")));
	EXPECT_REFUSED(EROFS, AS(RADIO, sysprops_set("ro.gsm.x", "2")));
}

static int with_ids(uid_t real, uid_t effective, gid_t gid, gid_t extra)
{
	must(!setgroups(1, &extra) && !setresgid(1, gid, 1) && !setresuid(real, effective, real));
	return 0;
}

TEST(acl_rows_match_by_user_group_app_id_and_name)
{
	struct rule_set *rules;

	fresh_store();
	rules = empty_rules(0);
	add_context(rules, "", "test_prop");
	add_acl(rules, "user", 5000);
	add_acl(rules, "user.inner.", 5001);
	add_acl(rules, "group.", 0)->gid = 6000;
	add_acl(rules, "exact", 5000)->flags = SYSPROPS_RULE_EXACT;
	add_acl(rules, "app.", 5000)->flags = SYSPROPS_RULE_APP_ID;
	ASSERT_EQ(0, load_rules(rules));

	EXPECT_EQ(0, AS(USER(5000), SET("user") ?: SET("username") ?: SET("user.inner.a")));
	EXPECT_EQ(0, AS(USER(5001), SET("user.inner.a")));
	EXPECT_REFUSED(EPERM, AS(USER(5001), SET("user.outer")));
	EXPECT_REFUSED(EPERM, AS(USER(5000), SET("use")));
	EXPECT_EQ(0, AS(USER(5000), SET("exact")));
	EXPECT_REFUSED(EPERM, AS(USER(5000), SET("exactly")));

	EXPECT_EQ(0, AS(USER(1205000), SET("app.a")));
	EXPECT_REFUSED(EPERM, AS(USER(1205000), SET("user")));
	EXPECT_REFUSED(EPERM, AS(USER(1205001), SET("app.a")));

	EXPECT_EQ(0, AS(ROOT, with_ids(7, 7, 6000, 7) ?: SET("group.a")));
	EXPECT_EQ(0, AS(ROOT, with_ids(7, 7, 7, 6000) ?: SET("group.a")));
	EXPECT_REFUSED(EPERM, AS(ROOT, with_ids(6000, 6000, 7, 7) ?: SET("group.a")));
	/* The 0 of a row without a group is not group 0, and the real uid does not count. */
	EXPECT_REFUSED(EPERM, AS(ROOT, with_ids(7, 7, 0, 0) ?: SET("user")));
	EXPECT_REFUSED(EPERM, AS(ROOT, with_ids(0, 7, 7, 7) ?: SET("user")));
}

TEST(root_of_a_user_namespace_is_its_owner)
{
	fresh_store();
	EXPECT_REFUSED(EPERM, AS(ACTOR(2000, "radio"), enter_user_namespace() ?: SET("gsm.x")));
	EXPECT_EQ(0, AS(RADIO, enter_user_namespace() ?: SET("gsm.x")));
}

TEST(selinux_alone_decides_when_the_acl_is_off)
{
	fresh_store();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NO_ACL)));
	EXPECT_EQ(0, AS(ACTOR(4242, "radio"), SET("gsm.x")));
	EXPECT_REFUSED(EACCES, AS(ACTOR(1001, "untrusted_app"), SET("gsm.x")));
}

TEST(ro_is_stripped_only_if_the_rules_say_so)
{
	fresh_store();
	EXPECT_REFUSED(EPERM, AS(RADIO, SET("ro.gsm.x")));
	EXPECT_EQ(0, strcmp("u:object_r:default_prop:s0", explain("ro.gsm.x").label));

	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_STRIP_RO)));
	EXPECT_EQ(0, AS(RADIO, SET("ro.gsm.x")));
	EXPECT_EQ(0, strcmp("ro.test.", explain("ro.test.secret.x").rule));
}

TEST(a_name_without_a_valid_label_is_refused_even_to_the_administrator)
{
	struct rule_set *rules;

	fresh_store();
	rules = empty_rules(0);
	add_context(rules, "unknown.", "no_such_type");
	add_context(rules, "garbled.", ":");
	add_context(rules, "test.", "test_prop");
	ASSERT_EQ(0, load_rules(rules));

	EXPECT_REFUSED(ENOLINK, SET("unknown.a"));
	EXPECT_REFUSED(ENOLINK, SET("garbled.a"));
	EXPECT_REFUSED(ENOLINK, SET("unmatched"));
	EXPECT_EQ(-ENOLINK, explain("unmatched").set_result);
	EXPECT_EQ(0, SET("test.a"));
}

TEST(a_boolean_takes_effect_at_the_next_set)
{
	fresh_store();
	ASSERT_EQ(0, set_boolean("app_may_set", "1"));
	become_with_root_at_hand(APP);
	EXPECT_EQ(0, SET("test.switched.a"));
	ASSERT_EQ(0, by_root(set_boolean, "app_may_set", "0"));
	EXPECT_REFUSED(EACCES, SET("test.switched.a"));
	ASSERT_EQ(0, by_root(set_boolean, "app_may_set", "1"));
	EXPECT_EQ(0, SET("test.switched.a"));
}

TEST(an_inherited_descriptor_confers_nothing)
{
	int fd;

	fresh_store();
	fd = open_device();
	ASSERT_EQ(0, set_through(fd, "gsm.x", "root"));
	EXPECT_REFUSED(EPERM, AS(ACTOR(2000, "radio"), set_through(fd, "gsm.x", "1")));
	EXPECT_REFUSED(EACCES, AS(CONFINED_ROOT, set_through(fd, "gsm.x", "1")));
	EXPECT_REFUSED(ENOKEY, AS(APP, call(fd, SYSPROPS_IOC_LOAD_RULES, &empty_rules(0)->args)));
}

union rights {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(int))];
};

/* Sends @fd, or with -1 receives a descriptor and returns it. */
static int pass_descriptor(int socket, int fd)
{
	union rights rights = { { .cmsg_len = CMSG_LEN(sizeof(fd)),
				  .cmsg_level = SOL_SOCKET,
				  .cmsg_type = SCM_RIGHTS } };
	struct msghdr message = { .msg_control = &rights, .msg_controllen = sizeof(rights) };

	memcpy(CMSG_DATA(&rights.header), &fd, sizeof(fd));
	must(!(fd < 0 ? recvmsg(socket, &message, 0) : sendmsg(socket, &message, 0)));
	memcpy(&fd, CMSG_DATA(&rights.header), sizeof(fd));
	return fd;
}

TEST(a_passed_descriptor_neither_confers_nor_takes_away)
{
	struct child receiver;
	int ends[2];

	fresh_store();
	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
	receiver = START(CONFINED_ROOT, set_through(pass_descriptor(ends[1], -1), "gsm.x", "1"));
	pass_descriptor(ends[0], open_device());
	EXPECT_EQ(-EACCES, result_of(receiver));
	EXPECT_VALUE("gsm.x", "<ENOENT>");

	ASSERT_LE(0, AS(APP, pass_descriptor(ends[1], open_device())));
	EXPECT_EQ(0, set_through(pass_descriptor(ends[0], -1), "gsm.x", "1"));
}

static const struct sockaddr_un address = { AF_UNIX, "\0sysprops-access-test" };

static int listening_socket(void)
{
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	must(!bind(fd, (const void *)&address, sizeof(address)) && !listen(fd, 8));
	return fd;
}

static int connection_from(struct actor actor, int listener)
{
	must(!AS(actor, connect(socket(AF_UNIX, SOCK_STREAM, 0), (const void *)&address,
				sizeof(address))));
	return accept(listener, NULL, NULL);
}

static int set_for_peer(int fd)
{
	return CHANGE("gsm.x", .value = "1", .flags = SYSPROPS_CHANGE_AS_PEER, .peer_fd = fd);
}

TEST(a_set_for_a_peer_is_judged_as_the_peer)
{
	int listener, radio;

	fresh_store();
	listener = listening_socket();
	EXPECT_REFUSED(EPERM, set_for_peer(connection_from(ACTOR(2000, "radio"), listener)));
	EXPECT_REFUSED(EACCES, set_for_peer(connection_from(CONFINED_ROOT, listener)));
	radio = connection_from(RADIO, listener);
	EXPECT_EQ(0, set_for_peer(radio));
	EXPECT_EQ(1001, explain("gsm.x").uid);
	EXPECT_NE(getpid(), (pid_t)explain("gsm.x").pid);

	EXPECT_REFUSED(ENOKEY, AS(APP, set_for_peer(radio)));
	EXPECT_REFUSED(EKEYREJECTED, AS(CONFINED_ROOT, set_for_peer(radio)));
	EXPECT_REFUSED(EBADFD, set_for_peer(listener));
	EXPECT_REFUSED(EBADFD, set_for_peer(socket(AF_UNIX, SOCK_STREAM, 0)));
	EXPECT_REFUSED(EBADFD, set_for_peer(open_device()));
	EXPECT_REFUSED(EBADFD, set_for_peer(-1));
	EXPECT_EQ(0, SET("only.for.root"));
}

/* Returns the error that every administrator's call gives, or 1 if they differ. */
static int administer(int saver)
{
	char events[SYSPROPS_EVENT_MAX];
	struct sysprops_stream *stream;
	const int results[] = {
		sysprops_load_rules(&standard_rules(0)->args),
		sysprops_attach(SYSPROPS_ROLE_SERVER, &stream),
		sysprops_attach(SYSPROPS_ROLE_SAVER, &stream),
		sysprops_request(SYSPROPS_REQUEST_REPORT, NULL, 0, NULL),
		sysprops_request(SYSPROPS_REQUEST_RETRY, NULL, 0, NULL),
		sysprops_request(SYSPROPS_REQUEST_COMMAND, "any words", 0, NULL),
		CHANGE("test.a", .value = "1", .flags = SYSPROPS_CHANGE_DEFAULT),
		CHANGE("test.a", .value = "1", .flags = SYSPROPS_CHANGE_SAVED),
		CHANGE("test.a", .value = "1", .flags = SYSPROPS_CHANGE_RESET),
		or_errno(read(saver, events, sizeof(events))),
		call(saver, SYSPROPS_IOC_ANSWER,
		     &ARGS(answer, .serial = 1, STRING(name, "persist.test.a"))),
	};

	for (size_t i = 1; i < ARRAY_SIZE(results); i++)
		if (results[i] != results[0])
			return 1;
	return results[0];
}

TEST(administration_needs_the_capability_and_the_control_permission)
{
	int saver;

	fresh_store();
	saver = sysprops_stream_fd(attach(SYSPROPS_ROLE_SAVER));
	ASSERT_EQ(1, set_numbered("persist.test.", 1, "1"));

	EXPECT_REFUSED(EKEYREJECTED, AS(CONFINED_ROOT, administer(saver)));
	EXPECT_REFUSED(EKEYREJECTED, AS(ACTOR(0, "system_server"), administer(saver)));
	EXPECT_REFUSED(ENOKEY, AS(USER(1000), administer(saver)));
	EXPECT_REFUSED(ENOKEY, AS(ROOT, enter_user_namespace() ?: administer(saver)));
	EXPECT_REFUSED(ENOKEY, AS(USER(1000), enter_user_namespace() ?: administer(saver)));
	EXPECT_EQ(0, AS(ACTOR(0, "propd"), load_rules(standard_rules(0))));
}

TEST(the_first_valid_control_context_counts)
{
	store_without_rules(
		"control_context=u:object_r:absent:s0,u:object_r:radio_prop:s0,u:object_r:test_prop:s0");
	EXPECT_EQ(0, AS(ACTOR(0, "radio"), load_rules(standard_rules(0))));
	EXPECT_EQ(-EKEYREJECTED, AS(CONFINED_ROOT, load_rules(standard_rules(0))));
}

TEST(nobody_administers_if_the_policy_lacks_the_control_type)
{
	store_without_rules("control_context=u:object_r:absent:s0");
	EXPECT_REFUSED(EKEYREJECTED, load_rules(standard_rules(0)));
	EXPECT_REFUSED(ENOTCONN, SET("test.a"));
}

TEST(until_rules_are_loaded_only_the_administrator_may_set)
{
	store_without_rules("");
	EXPECT_EQ(0, status().rules_loads);
	EXPECT_EQ(0, SET("test.a"));
	EXPECT_REFUSED(ENOTCONN, AS(APP, SET("test.a")));
	EXPECT_REFUSED(ENOTCONN, AS(APP, sysprops_delete("test.a")));
	EXPECT_REFUSED(ENOTCONN, AS(APP, sysprops_set("ctl.start", "test")));
	EXPECT_REFUSED(ENOTCONN, AS(CONFINED_ROOT, SET("test.b")));
	EXPECT_REFUSED(ENOTCONN, AS(ROOT, enter_user_namespace() ?: SET("test.b")));

	ASSERT_EQ(0, load_rules(standard_rules(0)));
	EXPECT_EQ(0, AS(APP, SET("test.a")));
}

TEST_HARNESS_MAIN
