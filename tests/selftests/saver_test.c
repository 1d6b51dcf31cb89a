// SPDX-License-Identifier: MIT
/* The module's side of persistence. The test itself is the daemon's saver. */
#include <poll.h>

#include "lib/common.h"

#define A "persist.test.a"
#define B "persist.test.b"
#define NO_SYNC .flags = SYSPROPS_CHANGE_NO_SYNC

static struct sysprops_stream *saver;
static struct sysprops_reply *reply;
static struct sysprops_event event;

static void prepare(void)
{
	fresh_store();
	saver = attach(SYSPROPS_ROLE_SAVER);
	reply = shared_memory(sizeof(*reply));
}

static int set_durably(const char *name, const char *value, uint32_t timeout_ms)
{
	return sysprops_apply(&(struct sysprops_change){ name, value, .timeout_ms = timeout_ms },
			      reply);
}

static int sync_of(const char *name, uint32_t timeout_ms)
{
	return sysprops_request(SYSPROPS_REQUEST_SYNC, name, timeout_ms, reply);
}

/* The child gives up its copy of the role, and has gone to sleep when this returns. */
#define WAITING(actor, expression) \
	sleeping(START(actor, close(sysprops_stream_fd(saver)) ?: (expression)))

static int answer(int error, const char *text)
{
	return sysprops_answer(saver, event.serial, event.name, error, text);
}

/* A caller that had been answered would be on its way out instead. */
static bool still_waits(struct child child)
{
	return is_running(sleeping(child));
}

TEST(a_durable_set_is_live_at_once_and_returns_when_saved)
{
	struct child setter;

	prepare();
	setter = WAITING(APP, set_durably(A, "1", PATIENCE_MS));
	EXPECT_VALUE(A, "1");
	EXPECT_EQ(1, explain(A).unsaved);
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_TRUE(still_waits(setter));
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(setter));
	EXPECT_EQ(0, status().unsaved);
}

TEST(a_repeated_value_is_handed_to_the_saver_again)
{
	prepare();
	ASSERT_EQ(0, CHANGE(A, .value = "1", .flags = SYSPROPS_CHANGE_SAVED));
	for (int round = 0; round < 2; round++) {
		struct child setter = WAITING(APP, set_durably(A, "1", PATIENCE_MS));

		EXPECT_EVENT(saver, &event, SAVE, A, "1");
		EXPECT_EQ(0, answer(0, NULL));
		EXPECT_EQ(0, result_of(setter));
	}
}

static bool is_urgent(void)
{
	return poll(&(struct pollfd){ sysprops_stream_fd(saver), POLLPRI, 0 }, 1, 0) == 1;
}

TEST(the_saver_polls_urgent_while_unread_changes_keep_a_caller_waiting)
{
	struct child syncer;

	prepare();
	ASSERT_EQ(0, CHANGE(A, .value = "1", NO_SYNC));
	EXPECT_FALSE(is_urgent());
	syncer = WAITING(APP, sync_of(NULL, PATIENCE_MS));
	EXPECT_TRUE(is_urgent());
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_FALSE(is_urgent());
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(syncer));
}

TEST(only_a_set_of_a_persistent_name_is_saved)
{
	prepare();
	EXPECT_EQ(0, sysprops_set("persistent", "1") ?: sysprops_set("next_boot.a", "1"));
	EXPECT_EQ(0, CHANGE(A, .value = "1", .flags = SYSPROPS_CHANGE_DEFAULT));
	EXPECT_EQ(0, CHANGE(B, .value = "1", .flags = SYSPROPS_CHANGE_SAVED));
	EXPECT_REFUSED(EILSEQ, sysprops_set(A, "\xff"));
	EXPECT_NO_EVENT(saver);

	/* The disk does not have a default. */
	EXPECT_EQ(0, CHANGE(A, .value = "1", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NEXT_BOOT)));
	EXPECT_EQ(0, CHANGE("next_boot.b", .value = "1", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, "next_boot.b", "1");

	/* Nor does it have what was set before its name came to be persistent. */
	EXPECT_EQ(0, CHANGE("next_boot.a", .value = "1", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, "next_boot.a", "1");
}

TEST(a_sync_of_one_name_needs_the_right_to_read_or_set_it)
{
	prepare();
	ASSERT_EQ(0, relabel("persist.test.dropbox.", "dropbox_prop"));
	ASSERT_EQ(0, CHANGE("persist.test.secret.a", .value = "1", NO_SYNC));
	EXPECT_EQ(-EACCES, AS(APP, sync_of("persist.test.secret.a", 1)));
	EXPECT_EQ(-EACCES, AS(APP, sync_of("persist.test.secret.unset", 1)));
	EXPECT_EQ(0, AS(APP, sync_of("persist.test.dropbox.a", 1)));
	EXPECT_EQ(0, AS(APP, sync_of("persist.sys.a", 1)));
}

TEST(the_saver_gets_each_name_once_with_its_latest_value)
{
	prepare();
	for (int i = 0; i < 100; i++)
		ASSERT_EQ(0, CHANGE(A, .value = format("%d", i), NO_SYNC));
	ASSERT_EQ(0, CHANGE(B, .value = "1", NO_SYNC) ?: CHANGE(B, NO_SYNC));
	EXPECT_EQ(2, status().unsaved);
	EXPECT_EVENT(saver, &event, SAVE, A, "99");
	EXPECT_EQ(serial_of(A), event.serial);
	EXPECT_EVENT(saver, &event, ERASE, B, "");
	EXPECT_NO_EVENT(saver);
}

TEST(more_events_than_one_read_holds_all_arrive)
{
	prepare();
	ASSERT_EQ(5, set_numbered("persist.test.", 5, repeated('x', 8192)));
	for (int i = 0; i < 5; i++)
		EXPECT_EVENT(saver, &event, SAVE, format("persist.test.%d", i),
			     repeated('x', 8192));
}

TEST(the_write_of_an_older_value_does_not_answer_for_a_newer)
{
	struct child first, second;

	prepare();
	first = WAITING(APP, set_durably(A, "1", PATIENCE_MS));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	second = WAITING(APP, set_durably(A, "2", PATIENCE_MS));
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(first));

	/* Nor does the same answer again, or one for a change that has yet to be made. */
	EXPECT_EQ(0, answer(0, NULL) ?: sysprops_answer(saver, 99, A, 0, NULL));
	EXPECT_TRUE(still_waits(second));
	EXPECT_EQ(1, status().unsaved);
	EXPECT_EVENT(saver, &event, SAVE, A, "2");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(second));
}

TEST(a_repeated_value_is_not_answered_by_a_write_that_began_before_it)
{
	struct child setter;

	prepare();
	ASSERT_EQ(0, CHANGE(A, .value = "1", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	setter = WAITING(APP, set_durably(A, "1", PATIENCE_MS));
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_TRUE(still_waits(setter));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(setter));
	EXPECT_NO_EVENT(saver);
}

TEST(a_failed_write_is_reported_kept_and_retried)
{
	struct child caller;

	prepare();
	caller = WAITING(APP, set_durably(A, "1", PATIENCE_MS));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(-ENOSPC, "the disk is full"));
	EXPECT_EQ(-EINPROGRESS, result_of(caller));
	EXPECT_EQ(ENOSPC, reply->cause);
	EXPECT_STREQ("the disk is full", reply->text);
	EXPECT_VALUE(A, "1");
	EXPECT_EQ(1, status().unsaved);
	EXPECT_NO_EVENT(saver);

	EXPECT_EQ(0, sysprops_request(SYSPROPS_REQUEST_RETRY, NULL, 0, NULL));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(EROFS, NULL));

	caller = WAITING(APP, set_durably(A, "1", PATIENCE_MS));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(caller));
	EXPECT_EQ(0, status().unsaved);
}

TEST(a_silent_saver_costs_the_time_out)
{
	int64_t start;

	prepare();
	interrupt_often();
	start = now_ms();
	EXPECT_EQ(-EINPROGRESS, set_durably(A, "1", 100));
	EXPECT_LE(start + 80, now_ms());
	EXPECT_EQ(ETIMEDOUT, reply->cause);
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, status().unsaved);
}

TEST(a_waiting_setter_can_be_killed)
{
	struct child setter;

	prepare();
	setter = WAITING(APP, set_durably(A, "1", UINT32_MAX));
	/* It may so far sleep only for the module's worker. */
	await(explain(A).unsaved);
	EXPECT_EQ(KILLED_BY(SIGKILL), kill_child(setter));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(0, NULL));
}

TEST(a_saver_that_goes_away_loses_nothing)
{
	struct sysprops_stream *rival;
	struct child setter;

	prepare();
	EXPECT_EQ(1 << SYSPROPS_ROLE_SAVER, (int)status().roles);
	EXPECT_EQ(-EBUSY, sysprops_attach(SYSPROPS_ROLE_SAVER, &rival));
	ASSERT_EQ(0, CHANGE(B, .value = "failed", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, B, "failed");
	EXPECT_EQ(0, answer(EIO, NULL));
	setter = WAITING(APP, set_durably(A, "taken", PATIENCE_MS));
	EXPECT_EVENT(saver, &event, SAVE, A, "taken");

	sysprops_stream_close(saver);
	EXPECT_EQ(-EINPROGRESS, result_of(setter));
	EXPECT_EQ(ECONNREFUSED, reply->cause);
	EXPECT_EQ(-EINPROGRESS, set_durably("persist.test.c", "later", UINT32_MAX));
	EXPECT_EQ(ECONNREFUSED, reply->cause);
	EXPECT_EQ(-EINPROGRESS, sync_of(NULL, UINT32_MAX));

	saver = attach(SYSPROPS_ROLE_SAVER);
	EXPECT_TRUE(is_readable(sysprops_stream_fd(saver)));
	EXPECT_EVENT(saver, &event, SAVE, A, "taken");
	EXPECT_EVENT(saver, &event, SAVE, B, "failed");
	EXPECT_EVENT(saver, &event, SAVE, "persist.test.c", "later");
}

TEST(a_sync_waits_for_all_that_came_before_it_and_no_more)
{
	struct child syncer;

	prepare();
	EXPECT_EQ(0, sync_of(NULL, 1));
	ASSERT_EQ(0, CHANGE(A, .value = "1", NO_SYNC) ?: CHANGE(B, .value = "1", NO_SYNC));
	syncer = WAITING(APP, sync_of(NULL, PATIENCE_MS));
	ASSERT_EQ(0, CHANGE("persist.test.later", .value = "1", NO_SYNC));
	EXPECT_EQ(0, sysprops_answer(saver, serial_of(NULL), "persist.test.later", 0, NULL));

	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, sync_of(A, 1));
	EXPECT_EQ(-EINPROGRESS, sync_of(B, 1));
	EXPECT_TRUE(still_waits(syncer));

	ASSERT_EQ(0, CHANGE(A, .value = "2", NO_SYNC));
	EXPECT_EVENT(saver, &event, SAVE, B, "1");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, result_of(syncer));
}

TEST(a_failed_sync_tells_only_the_administrator_which_name)
{
	const char *name = "persist.test.secret.a";

	prepare();
	ASSERT_EQ(0, CHANGE(name, .value = "1", NO_SYNC));
	for (int privileged = 0; privileged <= 1; privileged++) {
		struct child syncer = WAITING(privileged ? ROOT : APP, sync_of(NULL, PATIENCE_MS));

		EXPECT_EVENT(saver, &event, SAVE, name, "1");
		EXPECT_EQ(0, answer(EIO, name));
		EXPECT_EQ(-EINPROGRESS, result_of(syncer));
		EXPECT_EQ(EIO, reply->cause);
		EXPECT_STREQ(privileged ? name : "", reply->text);
	}
}

TEST(an_unsaved_delete_outranks_what_is_loaded_from_disk)
{
	prepare();
	EXPECT_EQ(0, CHANGE(A, NO_SYNC));
	EXPECT_REFUSED(EEXIST, CHANGE(A, .value = "old", .flags = SYSPROPS_CHANGE_SAVED));
	EXPECT_EVENT(saver, &event, ERASE, A, "");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, CHANGE(A, .value = "old", .flags = SYSPROPS_CHANGE_SAVED));

	EXPECT_EQ(0, CHANGE(A, .value = "old",
			    .flags = SYSPROPS_CHANGE_RESET | SYSPROPS_CHANGE_NO_SYNC));
	EXPECT_EVENT(saver, &event, ERASE, A, "");
}

TEST(the_saver_can_have_a_name_marked_unsaved_again)
{
	prepare();
	ASSERT_EQ(0, CHANGE(A, .value = "1", .flags = SYSPROPS_CHANGE_SAVED));
	EXPECT_REFUSED(EINVAL, sysprops_answer(saver, 0, "test.a", 0, NULL));
	EXPECT_REFUSED(EINVAL, sysprops_answer(saver, 0, "persist..a", 0, NULL));
	EXPECT_EQ(0,
		  sysprops_answer(saver, 0, A, 0, NULL) ?: sysprops_answer(saver, 0, B, 0, NULL));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_EQ(0, sysprops_answer(saver, 0, A, 0, NULL) ?: answer(0, NULL));
	EXPECT_EVENT(saver, &event, ERASE, B, "");
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_EQ(0, status().unsaved);
}

#define EXPECT_IN_GROUP(type, name, value, more)                                     \
	do {                                                                         \
		EXPECT_EVENT(saver, &event, type, name, value);                      \
		EXPECT_EQ((more)*SYSPROPS_EVENT_MORE, sysprops_stream_flags(saver)); \
	} while (0)

TEST(the_saved_names_of_a_transaction_come_as_one_group)
{
	struct child setter;

	prepare();
	setter = WAITING(APP, TRANSACT(NULL, { A, "1", .timeout_ms = PATIENCE_MS },
				       { "test.a", "2" }, { B }));
	EXPECT_IN_GROUP(SAVE, A, "1", true);
	EXPECT_IN_GROUP(ERASE, B, "", false);
	EXPECT_TRUE(still_waits(setter));
	EXPECT_EQ(0, sysprops_answer(saver, serial_of(A), A, EIO, NULL) ?: answer(EIO, NULL));
	EXPECT_EQ(-EINPROGRESS, result_of(setter));

	/* A later set of one name must not reach the disk without the other. */
	ASSERT_EQ(0, CHANGE(B, .value = "3", NO_SYNC));
	EXPECT_IN_GROUP(SAVE, B, "3", true);
	EXPECT_IN_GROUP(SAVE, A, "1", false);
}

TEST(a_group_that_failed_joins_only_transactions_that_share_a_name)
{
	prepare();
	ASSERT_EQ(0, TRANSACT(NULL, { A, "1", NO_SYNC }, { B, "1", NO_SYNC }));
	EXPECT_IN_GROUP(SAVE, A, "1", true);
	EXPECT_EQ(0, answer(EIO, NULL));
	EXPECT_IN_GROUP(SAVE, B, "1", false);
	EXPECT_EQ(0, answer(EIO, NULL));

	ASSERT_EQ(0, TRANSACT(NULL, { "persist.test.c", "2", NO_SYNC }));
	EXPECT_IN_GROUP(SAVE, "persist.test.c", "2", false);
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_NO_EVENT(saver);

	ASSERT_EQ(0, TRANSACT(NULL, { "persist.test.c", "3", NO_SYNC }, { A, "3", NO_SYNC }));
	EXPECT_IN_GROUP(SAVE, "persist.test.c", "3", true);
	EXPECT_IN_GROUP(SAVE, A, "3", true);
	EXPECT_IN_GROUP(SAVE, B, "1", false);
}

TEST(a_later_set_of_one_name_neither_hides_a_failure_nor_splits_the_group)
{
	struct child setter;
	uint64_t first;

	prepare();
	setter = WAITING(APP, TRANSACT(NULL, { A, "1", .timeout_ms = PATIENCE_MS }, { B, "1" }));
	EXPECT_IN_GROUP(SAVE, A, "1", true);
	first = event.serial;
	EXPECT_IN_GROUP(SAVE, B, "1", false);
	ASSERT_EQ(0, CHANGE(A, .value = "2", NO_SYNC));
	EXPECT_IN_GROUP(SAVE, A, "2", true);
	EXPECT_IN_GROUP(SAVE, B, "1", false);
	EXPECT_EQ(0, sysprops_answer(saver, first, A, EIO, NULL));
	EXPECT_EQ(-EINPROGRESS, result_of(setter));
}

static int set_three(char letter)
{
	const char *value = repeated(letter, 8192);

	return TRANSACT(NULL, { A, value, NO_SYNC }, { B, value, NO_SYNC },
			{ "persist.test.c", value, NO_SYNC });
}

TEST(a_group_that_changes_while_it_is_read_arrives_as_it_was)
{
	prepare();
	ASSERT_EQ(0, set_three('x'));
	EXPECT_IN_GROUP(SAVE, A, repeated('x', 8192), true);
	ASSERT_EQ(0, set_three('y') ?: set_three('z'));
	EXPECT_IN_GROUP(SAVE, B, repeated('x', 8192), true);
	EXPECT_IN_GROUP(SAVE, "persist.test.c", repeated('x', 8192), false);
	EXPECT_IN_GROUP(SAVE, A, repeated('z', 8192), true);
	EXPECT_IN_GROUP(SAVE, B, repeated('z', 8192), true);
	EXPECT_IN_GROUP(SAVE, "persist.test.c", repeated('z', 8192), false);
}

TEST(a_name_that_is_answered_in_two_groups_counts_once_for_a_sync)
{
	struct child syncer;
	uint64_t a_serial, b_serial;

	prepare();
	ASSERT_EQ(0, TRANSACT(NULL, { A, repeated('x', 8192), NO_SYNC },
			      { B, repeated('x', 8192), NO_SYNC }));
	EXPECT_IN_GROUP(SAVE, A, repeated('x', 8192), true);
	a_serial = event.serial;
	ASSERT_EQ(0, CHANGE(A, .value = repeated('y', 8192), NO_SYNC));
	EXPECT_IN_GROUP(SAVE, B, repeated('x', 8192), false);
	b_serial = event.serial;
	ASSERT_EQ(0, CHANGE("persist.test.c", .value = "1", NO_SYNC));
	syncer = WAITING(ROOT, sync_of(NULL, PATIENCE_MS));

	EXPECT_IN_GROUP(SAVE, A, repeated('y', 8192), true);
	EXPECT_EQ(0, sysprops_answer(saver, a_serial, A, 0, NULL));
	EXPECT_EQ(0, sysprops_answer(saver, b_serial, B, 0, NULL));
	EXPECT_EQ(0, answer(0, NULL));
	EXPECT_IN_GROUP(SAVE, B, repeated('x', 8192), false);
	EXPECT_EQ(0, answer(0, NULL));

	EXPECT_EVENT(saver, &event, SAVE, "persist.test.c", "1");
	EXPECT_EQ(0, answer(EIO, NULL));
	EXPECT_EQ(-EINPROGRESS, result_of(syncer));
}

TEST(the_saver_can_ask_for_a_name_again)
{
	prepare();
	ASSERT_EQ(0, CHANGE(A, .value = "1", .flags = SYSPROPS_CHANGE_SAVED));
	EXPECT_EQ(0, sysprops_resave(saver, A));
	EXPECT_EVENT(saver, &event, SAVE, A, "1");
	EXPECT_REFUSED(EINVAL, sysprops_resave(saver, "test.a"));
	EXPECT_EQ(-EBADFD, sysprops_resave(attach(SYSPROPS_ROLE_SERVER), A));
}

TEST_HARNESS_MAIN
