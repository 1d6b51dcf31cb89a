// SPDX-License-Identifier: MIT
/* What refusals leave in the audit log and the trace: the name, and never the value. */
#include <sys/mount.h>
#include <sys/stat.h>

#include "lib/common.h"

#define VALUE "confidential"
#define DENIED(permission, name, domain, label, class)                                  \
	"*avc:  denied  { " permission " }* name=" name " *scontext=u:r:" domain ":s0 " \
	"tcontext=u:object_r:" label ":s0 tclass=" class " "

static void prepare(void)
{
	fresh_store();
	must(!sysprops_set("test.secret.a", VALUE) && !sysprops_set("test.quiet.a", VALUE));
	log_start();
}

TEST(a_denied_set_is_one_avc_record_with_the_name)
{
	prepare();
	/* That another domain was allowed just before must not cost the record its name. */
	ASSERT_EQ(0, AS(RADIO, sysprops_set("gsm.x", VALUE)));
	ASSERT_EQ(-EACCES, AS(ACTOR(1001, "untrusted_app"), sysprops_set("gsm.x", VALUE)));
	ASSERT_EQ(-EACCES, AS(CONFINED_ROOT, sysprops_set("gsm.y", VALUE)));

	EXPECT_EQ(1, log_count(DENIED("write", "\"gsm.x\"", "untrusted_app", "radio_prop",
				      "sock_file") "permissive=0*"));
	EXPECT_EQ(1, log_count(DENIED("write", "\"gsm.y\"", "untrusted_app", "radio_prop",
				      "sock_file") "permissive=0*"));
	EXPECT_EQ(2, log_count("*audit*"));
	EXPECT_EQ(0, log_count("*" VALUE "*"));
}

TEST(the_other_refusals_have_records_of_their_own)
{
	struct child shell;

	store_without_rules("");
	log_start();
	ASSERT_EQ(-ENOTCONN, AS(APP, sysprops_set("test.a", VALUE)));
	ASSERT_EQ(0, relabel("unknown.", "no_such_type"));
	ASSERT_EQ(-ENOLINK, sysprops_set("unknown.a", VALUE));
	shell = START(ACTOR(2000, "radio"), sysprops_set("gsm.x", VALUE));
	ASSERT_EQ(-EPERM, result_of(shell));

	EXPECT_EQ(1, log_count("*refused name=\"test.a\" reason=no-rules pid=* uid=10000 *"));
	EXPECT_EQ(1, log_count("*refused name=\"unknown.a\" reason=no-label *"));
	EXPECT_EQ(1,
		  log_count(format("*refused name=\"gsm.x\" reason=acl pid=%d uid=2000 gid=2000*",
				   shell.pid)));
	EXPECT_EQ(0, log_count("*" VALUE "*"));
}

TEST(a_hostile_name_cannot_forge_a_record)
{
	prepare();
	ASSERT_EQ(-EINVAL, AS(APP, sysprops_set("a\" forged=1\n", "1")));
	ASSERT_EQ(-EPERM, AS(APP, sysprops_set("ctl.start", "a\" forged=1\n")));
	ASSERT_EQ(-EACCES, AS(CONFINED_ROOT, sysprops_set("ctl.start", "a\" forged=1\n")));
	EXPECT_EQ(0, log_count("*forged*"));
	/* ctl.start$a" in hexadecimal */
	EXPECT_EQ(1, log_count("*avc:  denied*name=63746C2E7374617274246122*"));
}

static int get_often(const char *name)
{
	for (int i = 0; i < 100; i++)
		get_result(name);
	return get_result(name);
}

TEST(a_denied_get_is_recorded_once_with_the_name)
{
	prepare();
	ASSERT_EQ(-EACCES, AS(APP, get_often("test.secret.a")));
	EXPECT_EQ(1, log_count(DENIED("read", "\"test.secret.a\"", "untrusted_app", "secret_prop",
				      "file") "permissive=0*"));
	EXPECT_GE(2, log_count("*avc:*"));
	EXPECT_EQ(0, log_count("*" VALUE "*"));
}

static int list_explain_and_watch(void)
{
	struct sysprops_stream *stream = watch("", 0);

	must(!sysprops_set("test.dropbox.a", "1"));
	must(explain("test.secret.a").read_result == -EACCES);
	must(sysprops_stream_next(stream, &(struct sysprops_event){}, 0) == -ETIMEDOUT);
	return count_listed("");
}

TEST(listing_explaining_and_watching_leave_no_record)
{
	prepare();
	ASSERT_EQ(300, set_numbered("test.secret.", 300, repeated('x', 90)));
	ASSERT_EQ(0, sysprops_set("test.secret.long", repeated('x', 8192)));
	ASSERT_EQ(0, sysprops_set("test.open", "1"));
	EXPECT_EQ(1, AS(APP, list_explain_and_watch()));
	EXPECT_EQ(0, log_count("*audit*"));
}

TEST(dontaudit_silences_a_refusal)
{
	prepare();
	EXPECT_EQ(-EACCES, AS(APP, sysprops_set("test.quiet.a", "1")));
	EXPECT_EQ(-EACCES, AS(APP, get_result("test.quiet.a")));
	EXPECT_EQ(0, log_count("*audit*"));
}

TEST(a_permissive_domain_is_allowed_and_recorded)
{
	const struct actor permissive = ACTOR(10000, "permissive_app");
	const char *release;

	prepare();
	/* SELinux reports such a denial once, until its cache is emptied. */
	ASSERT_EQ(0, set_boolean("app_may_set", "1"));
	EXPECT_EQ(0, AS(permissive, sysprops_set("test.secret.b", VALUE)));
	EXPECT_EQ((int)strlen(VALUE), AS(permissive, get_result("test.secret.a")));
	EXPECT_EQ(1, log_count(DENIED("write", "\"test.secret.b\"", "permissive_app", "secret_prop",
				      "sock_file") "permissive=1*"));
	EXPECT_EQ(-EPERM, AS(permissive, sysprops_set("gsm.x", "1")));

	release = read_file("/proc/sys/kernel/osrelease");
	if (strstr(release, "-armmp") || strverscmp(release, "5.18") < 0)
		SKIP(return, "this kernel cannot tell a get's fault from a listing's");
	EXPECT_EQ(1, log_count("*denied  { read }*permissive_app*secret_prop*permissive=1*"));
}

/* Returns how many seconds it took. Each pause lets the audit queue drain. */
static int be_refused(const char *name, int error, int times)
{
	int64_t start = now_ms();

	while (times--) {
		must(sysprops_set(name, "1") == -error);
		if (times % 20 == 0)
			doze();
	}
	return (now_ms() - start) / 1000;
}

static int count_records(const char *pattern, const char *unused)
{
	(void)unused;
	return log_count(pattern);
}

TEST(a_user_cannot_flood_the_log_or_silence_others)
{
	int seconds;

	prepare();
	/* The limit is 100 records in 5 s. */
	seconds =
		AS(APP, be_refused("test.secret.a", EACCES, 500) + be_refused("gsm.x", EPERM, 500));
	ASSERT_LE(0, seconds);
	EXPECT_GE(100 * (1 + (seconds + 2) / 5), log_count("*audit: type=*"));
	EXPECT_LE(1, log_count("*uid 10000 is refused too often*"));
	EXPECT_EQ(1000, status().refusals);

	EXPECT_EQ(-EACCES, AS(OTHER_APP, sysprops_set("test.secret.other", "1")));
	EXPECT_EQ(1, log_count("*name=\"test.secret.other\"*"));
}

TEST(denials_that_dontaudit_hides_do_not_hide_others)
{
	prepare();
	become_with_root_at_hand(APP);
	for (int i = 0; i < 200; i++)
		ASSERT_EQ(-EACCES, sysprops_set("test.quiet.a", "1"));
	ASSERT_EQ(-EACCES, sysprops_set("test.secret.real", "1"));
	ASSERT_EQ(-EPERM, sysprops_set("gsm.real", "1"));
	EXPECT_EQ(2, by_root(count_records, "*name=\"*.real\"*", ""));
}

#define TRACING "/tmp/tracing"

TEST(tracepoints_report_changes_and_refusals)
{
	const char *trace;

	fresh_store();
	mkdir(TRACING, 0700);
	ASSERT_EQ(0, mount("tracefs", TRACING, "tracefs", 0, NULL));
	ASSERT_EQ(0, write_file(TRACING "/events/sysprops/enable", "1"));
	EXPECT_EQ(0, AS(APP, sysprops_set("test.a", VALUE)));
	EXPECT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(-EPERM, AS(APP, sysprops_set("gsm.x", VALUE)));
	EXPECT_EQ(-EINVAL, sysprops_set("a\nforged", ""));
	EXPECT_EQ(0, write_file(TRACING "/events/sysprops/enable", "0"));

	trace = read_file(TRACING "/trace");
	EXPECT_TRUE(!!strstr(trace, "sysprops_set: name=test.a value_len=12 uid=10000 error=0\n"));
	EXPECT_TRUE(!!strstr(trace, "sysprops_delete: name=test.a value_len=0 uid=0 error=0\n"));
	EXPECT_TRUE(!!strstr(trace, "_refusal: name=gsm.x value_len=12 uid=10000 error=-1\n"));
	EXPECT_TRUE(!!strstr(trace, "_refusal: name= value_len=0 uid=0 error=-22\n"));
	EXPECT_FALSE(strstr(trace, VALUE) || strstr(trace, "forged"));
	EXPECT_EQ(0, umount(TRACING));
}

TEST_HARNESS_MAIN
