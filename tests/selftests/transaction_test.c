// SPDX-License-Identifier: MIT
/* Changes that are made together or not at all, and reads as of one moment. */
#include "lib/common.h"

#define MOST SYSPROPS_TRANSACTION_MAX

static size_t failed;

#define REFUSED_AT(error, index, ...)                                  \
	do {                                                           \
		EXPECT_REFUSED(error, TRANSACT(&failed, __VA_ARGS__)); \
		EXPECT_EQ(index, failed);                              \
	} while (0)

/* Sets PREFIX0, PREFIX1 and so on, or with no @value deletes them. */
static int transact_numbered(const char *prefix, size_t count, const char *value)
{
	static struct sysprops_change changes[MOST + 1];
	static char names[MOST + 1][32];

	for (size_t i = 0; i < count; i++) {
		sprintf(names[i], "%s%zu", prefix, i);
		changes[i] = (struct sysprops_change){ names[i], value,
						       .flags = SYSPROPS_CHANGE_NO_SYNC };
	}
	return sysprops_transact(changes, count, &failed, NULL);
}

TEST(sets_deletes_and_comparisons_go_in_together)
{
	fresh_store();
	ASSERT_EQ(3, set_numbered("test.", 3, "old"));
	EXPECT_EQ(0, TRANSACT(&failed, { "test.0", "new", "old" }, { "test.1" }, { "test.unset" },
			      { "test.3", "added" }, EXPECTING("test.2", "old"),
			      EXPECTING("test.0", "old"), EXPECTING_UNSET("test.3")));
	EXPECT_EQ(7, failed);
	EXPECT_VALUE("test.0", "new");
	EXPECT_VALUE("test.1", "<ENOENT>");
	EXPECT_VALUE("test.2", "old");
	EXPECT_VALUE("test.3", "added");
	EXPECT_EQ(6, serial_of(NULL));
	EXPECT_REFUSED(0, sysprops_transact(NULL, 0, NULL, NULL));
}

TEST(one_refusal_of_any_kind_leaves_all_as_it_was)
{
	struct sysprops_stream *stream;
	struct sysprops_reply reply;

	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1") ?: sysprops_set("ro.test.a", "1"));
	become(APP);
	stream = watch("", 0);
	REFUSED_AT(EINVAL, 1, { "test.a", "2" }, { "a b", "1" });
	REFUSED_AT(EPERM, 1, { "test.a", "2" }, { "gsm.a", "1" });
	REFUSED_AT(EACCES, 1, { "test.a" }, { "test.secret.a", "1" });
	REFUSED_AT(EILSEQ, 1, { "persist.test.a", "2" }, { "test.b", "\xff" });
	REFUSED_AT(EMSGSIZE, 1, { "test.a", "2" }, { "test.b", repeated('x', 8193) });
	REFUSED_AT(EROFS, 1, { "test.a", "2" }, { "ro.test.a" });
	REFUSED_AT(ENOTBLK, 0, { "ctl.start", "test" });
	REFUSED_AT(ENOKEY, 1, { "test.a", "2" },
		   { "test.b", "", .flags = SYSPROPS_CHANGE_DEFAULT });
	REFUSED_AT(ECANCELED, 1, { "test.b", "2" }, EXPECTING("test.a", "2"));
	REFUSED_AT(ECANCELED, 1, { "test.b", "2" }, EXPECTING_UNSET("test.a"));
	REFUSED_AT(EACCES, 1, { "test.b", "2" }, EXPECTING("test.dropbox.a", ""));
	REFUSED_AT(EACCES, 1, { "test.b", "2" }, EXPECTING_UNSET("test.secret.a"));
	REFUSED_AT(EOPNOTSUPP, 0, { "test.a", .flags = SYSPROPS_CHANGE_COMPARE });
	REFUSED_AT(EOPNOTSUPP, 0, { "test.a", "2", .flags = SYSPROPS_CHANGE_AS_PEER });
	REFUSED_AT(EINVAL, 2, { "test.a", "2" }, { "test.b", "2" }, { "test.a" });
	EXPECT_EQ(-EINVAL,
		  sysprops_transact((struct sysprops_change[]){ { "test.a" }, { "test.a" } }, 2,
				    NULL, &reply));
	EXPECT_STREQ("a transaction may change a name only once", reply.text);
	EXPECT_NO_EVENT(stream);

	/* To compare a name takes no right to set it. */
	EXPECT_EQ(0, TRANSACT(NULL, EXPECTING("gsm.a", ""), EXPECTING("ro.test.a", "1")));
}

TEST(the_largest_transaction_has_256_of_the_longest_values)
{
	uint64_t empty;

	fresh_store();
	empty = status().memory;
	EXPECT_REFUSED(EBADMSG, transact_numbered("test.", MOST + 1, "1"));
	EXPECT_REFUSED(EBADMSG, call(open_device(), SYSPROPS_IOC_TRANSACT,
				     &ARGS(transaction, .count = MOST + 1, .stride = 72)));
	EXPECT_EQ(0, transact_numbered("test.", MOST, "1"));
	EXPECT_EQ(0, transact_numbered("test.", MOST, repeated('x', 8192)));
	for (int i = 0; i < MOST; i++)
		ASSERT_EQ(8192, get_result(format("test.%d", i)));
	EXPECT_EQ(0, transact_numbered("test.", MOST, NULL));
	EXPECT_EQ(empty, status().memory);
}

TEST(a_quota_counts_what_the_whole_transaction_leaves)
{
	fresh_store_with("user_properties=2 user_value_kib=8");
	become(APP);
	EXPECT_REFUSED(EDQUOT, transact_numbered("test.", 3, "1"));
	EXPECT_REFUSED(EDQUOT, transact_numbered("test.", 2, repeated('x', 4097)));
	EXPECT_REFUSED(EDQUOT, transact_numbered("persist.test.", 3, NULL));
	EXPECT_EQ(0, transact_numbered("test.", 2, repeated('x', 4096)));
	EXPECT_EQ(0, TRANSACT(NULL, { "test.a", repeated('x', 8192) }, { "test.0" },
			      { "test.1", "" }));
	EXPECT_REFUSED(EDQUOT, sysprops_set("test.b", "1"));
	EXPECT_REFUSED(EDQUOT, sysprops_set("test.1", repeated('x', 96)));
	EXPECT_EQ(0, transact_numbered("persist.test.", 2, NULL));
}

TEST(a_store_that_fills_half_way_keeps_none_of_it)
{
	uint64_t memory;

	fresh_store_with(format("%s max_properties=200", smallest_store()));
	ASSERT_EQ(100, set_numbered("test.", 100, "1"));
	memory = status().memory;
	EXPECT_REFUSED(ENOSPC, transact_numbered("test.", 201, "2"));
	if (getpagesize() > 4096)
		return;
	EXPECT_REFUSED(ENOSPC, transact_numbered("test.", 200, repeated('x', 3000)));
	EXPECT_REFUSED(ENOSPC, transact_numbered("persist.test.", 100, repeated('x', 8192)));
	EXPECT_LT(0, failed);
	EXPECT_EQ(memory, status().memory);
	EXPECT_EQ(0, transact_numbered("test.", 200, "2"));
	EXPECT_EQ(200, count_listed("test."));
}

TEST(a_watch_is_told_which_of_its_events_belong_together)
{
	struct sysprops_stream *stream;
	struct sysprops_event event;

	fresh_store();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	become_with_root_at_hand(APP);
	stream = watch("", 0);
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	ASSERT_EQ(0, TRANSACT(NULL, { "test.a" }, { "test.b", "2" }, { "test.dropbox.a", "3" }));
	ASSERT_EQ(0, TRANSACT(NULL, { "net.a", "1" }, { "net.b", "2" }));

	EXPECT_EVENT(stream, &event, SET, "test.a", "1");
	EXPECT_EQ(0, sysprops_stream_flags(stream));
	EXPECT_EVENT(stream, &event, DELETE, "test.a", "");
	EXPECT_EQ(SYSPROPS_EVENT_MORE, sysprops_stream_flags(stream));
	EXPECT_EVENT(stream, &event, SET, "test.b", "2");
	EXPECT_EQ(0, sysprops_stream_flags(stream));
	EXPECT_EVENT(stream, &event, SET, "net.a", "1");
	EXPECT_EVENT(stream, &event, SET, "net.b", "2");
	EXPECT_EQ(SYSPROPS_EVENT_MORE, sysprops_stream_flags(stream));
	EXPECT_EVENT(stream, &event, SET, "net.change", "net.b");
	EXPECT_NO_EVENT(stream);
}

#define ROUNDS 30

/* Each is woken by the first change of a transaction, and at once reads the last. */
static int follow(bool by_watch)
{
	struct sysprops_stream *stream = by_watch ? watch("test.n.0", 0) : NULL;
	struct sysprops_event event;
	uint64_t serial = 0;

	run_on_cpu(1);
	for (int round = 1; round <= ROUNDS; round++) {
		int64_t last = 0;

		must(!sysprops_set("test.ready", format("%d", round)));
		must(by_watch ? !sysprops_stream_next(stream, &event, PATIENCE_MS) :
				!sysprops_wait("test.n.0", &serial, PATIENCE_MS));
		sysprops_get_int("test.n.255", &last);
		if (last != round)
			return round;
	}
	return 0;
}

TEST(whoever_is_woken_reads_all_of_it)
{
	fresh_store();
	run_on_cpu(0);
	for (int by_watch = 0; by_watch < 2; by_watch++) {
		struct child reader = START(APP, follow(by_watch));

		for (int round = 1; round <= ROUNDS; round++) {
			ASSERT_EQ(0, sysprops_wait_value("test.ready", format("%d", round),
							 PATIENCE_MS));
			ASSERT_EQ(0, transact_numbered("test.n.", MOST, format("%d", round)));
		}
		EXPECT_EQ(0, result_of(reader));
	}
}

TEST(get_many_gives_each_name_a_result_of_its_own)
{
	char values[4][4];
	struct sysprops_reading readings[] = {
		{ "test.a", values[0], 4 },
		{ "test.unset", values[1], 4 },
		{ "test.secret.a", values[2], 4 },
		{ "test.long", values[3], 4 },
	};

	fresh_store();
	ASSERT_EQ(0, TRANSACT(NULL, { "test.a", "1" }, { "test.secret.a", "2" },
			      { "test.long", "1234" }));
	become(APP);
	ASSERT_EQ(0, sysprops_get_many(readings, 4));
	EXPECT_STREQ("1", values[0]);
	EXPECT_EQ(1, readings[0].serial);
	EXPECT_EQ(-ENOENT, readings[1].result);
	EXPECT_EQ(-EACCES, readings[2].result);
	EXPECT_EQ(-ERANGE, readings[3].result);
	EXPECT_EQ(0, AS(ROOT, sysprops_get_many(readings, 4) ?:
				      forbid_system_calls()  ?:
							       sysprops_get_many(readings, 4)));
}

/* test.n.first and test.n.last are always equal, and exactly one of the two slots is set. */
static int flip_for_ever(void)
{
	run_on_cpu(1);
	for (unsigned int i = 0;; i++) {
		const char *value = format("%u", i);

		must(!TRANSACT(NULL, { "test.n.first", value },
			       { i % 2 ? "test.n.slot.a" : "test.n.slot.b" },
			       { i % 2 ? "test.n.slot.b" : "test.n.slot.a", value },
			       { "test.n.last", value }));
	}
	return 0;
}

struct seen {
	int count;
	int differing;
	char value[16];
};

static int note_flipped(const struct sysprops_property *property, void *cookie)
{
	struct seen *seen = cookie;

	if (!strcmp(property->value, "filler"))
		return 0;
	if (!seen->count++)
		strcpy(seen->value, property->value);
	seen->differing += !!strcmp(seen->value, property->value);
	return 0;
}

static bool snapshot_is_whole(void)
{
	struct seen seen = {};

	must(!sysprops_snapshot((const char *[]){ "test.n." }, 1, note_flipped, &seen));
	return seen.count == 3 && !seen.differing;
}

/* With @fillers between the names, the writer changes them faster than they can be read. */
static bool many_are_whole(int fillers)
{
	static const char *const names[] = { "test.n.first", "test.n.slot.a", "test.n.slot.b",
					     "test.n.last" };
	static struct sysprops_reading readings[4 * 100];
	static char values[ARRAY_SIZE(readings)][16];
	size_t step = fillers + 1;

	for (size_t i = 0; i < 4 * step; i++)
		readings[i] = (struct sysprops_reading){ i % step ? "test.n.0" : names[i / step],
							 values[i], 16 };
	must(!sysprops_get_many(readings, 4 * step));
	return !strcmp(values[0], values[3 * step]) &&
	       !strcmp(values[0], format("%s%s", values[step], values[2 * step]));
}

TEST(reads_of_one_moment_never_see_part_of_a_transaction)
{
	struct child writer;

	fresh_store();
	ASSERT_EQ(0,
		  sysprops_set("test.n.first", "") ?: transact_numbered("test.n.", MOST, "filler"));
	writer = START(APP, flip_for_ever());
	run_on_cpu(0);
	ASSERT_EQ(0, sysprops_wait_value("test.n.last", NULL, PATIENCE_MS));
	for (int i = 0; i < 30; i++) {
		ASSERT_TRUE(snapshot_is_whole());
		ASSERT_TRUE(many_are_whole(99));
		for (int j = 0; j < 100; j++)
			ASSERT_TRUE(many_are_whole(0));
	}
	EXPECT_EQ(KILLED_BY(SIGKILL), kill_child(writer));
}

static int open_watch_after_watch(void)
{
	run_on_cpu(1);
	for (;;)
		sysprops_stream_close(watch("", SYSPROPS_WATCH_QUEUE_MIN));
	return 0;
}

TEST(a_user_who_keeps_opening_watches_starves_no_transaction)
{
	struct child opener;

	fresh_store();
	opener = START(APP, open_watch_after_watch());
	run_on_cpu(0);
	await(status().watches);
	for (int i = 0; i < 20; i++)
		ASSERT_EQ(0, transact_numbered("test.", MOST, "1"));
	EXPECT_EQ(KILLED_BY(SIGKILL), kill_child(opener));
}

static int move_tokens(int cpu)
{
	char from[16], to[16];
	struct sysprops_reading both[] = { { "test.from", from, 16 }, { "test.to", to, 16 } };

	run_on_cpu(cpu);
	for (int moved = 0; moved < 500;) {
		int err;

		must(!sysprops_get_many(both, 2));
		err = TRANSACT(NULL, { "test.from", format("%d", atoi(from) - 1), from },
			       { "test.to", format("%d", atoi(to) + 1), to });
		must(!err || err == -ECANCELED);
		moved += !err;
	}
	return 0;
}

TEST(transactions_that_race_lose_no_update)
{
	struct child other;

	fresh_store();
	other = START(APP, move_tokens(1));
	EXPECT_EQ(0, move_tokens(0) ?: result_of(other));
	EXPECT_VALUE("test.from", "-1000");
	EXPECT_VALUE("test.to", "1000");
}

TEST_HARNESS_MAIN
