// SPDX-License-Identifier: MIT
/* The ioctl boundary: sizes, flags, reserved fields and pointers. */
#include "lib/common.h"

#define A_SET STRING(name, "test.a"), STRING(value, "new")

static int fd;

static void prepare(void)
{
	fresh_store();
	fd = open_device();
	must(!sysprops_set("test.a", "old"));
}

static const struct {
	unsigned long number;
	size_t size;
	size_t reserved_at;
} commands[] = {
#define PLAIN(command, kind)                                                     \
	{                                                                        \
		SYSPROPS_IOC_##command, sizeof(struct sysprops_##kind##_args), 0 \
	}
#define RESERVING(command, kind)                                               \
	{                                                                      \
		SYSPROPS_IOC_##command, sizeof(struct sysprops_##kind##_args), \
			offsetof(struct sysprops_##kind##_args, reserved)      \
	}
	PLAIN(SET, change),	   PLAIN(DELETE, change),	PLAIN(BATCH, batch),
	RESERVING(WAIT, wait),	   PLAIN(WATCH, watch),		PLAIN(QUERY, query),
	PLAIN(STATUS, status),	   RESERVING(REQUEST, request), PLAIN(LOAD_RULES, rules),
	RESERVING(ATTACH, attach), RESERVING(ANSWER, answer),	PLAIN(TRANSACT, transaction),
};

TEST(every_ioctl_checks_its_size_flags_and_reserved_fields)
{
	__u32 *const hole = before_a_hole(0), *const cut_short = before_a_hole(8);

	prepare();
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		unsigned long command = commands[i].number;
		__u32 size = commands[i].size, *exact = before_a_hole(size);
		__u32 args[2048] = { size, 1u << 31 };

		EXPECT_REFUSED(EOPNOTSUPP, call(fd, command, args));
		args[1] = 0;
		args[0] = size - 8;
		EXPECT_REFUSED(EBADMSG, call(fd, command, args));
		args[0] = 4104;
		EXPECT_REFUSED(EBADMSG, call(fd, command, args));

		args[0] = size + 8;
		args[size / 4 + 1] = 1;
		EXPECT_REFUSED(E2BIG, call(fd, command, args));
		if (commands[i].reserved_at) {
			args[0] = size;
			args[commands[i].reserved_at / 4] = 1;
			EXPECT_REFUSED(E2BIG, call(fd, command, args));
		}

		EXPECT_REFUSED(EFAULT, call(fd, command, NULL));
		EXPECT_REFUSED(EFAULT, call(fd, command, hole));
		cut_short[0] = size;
		EXPECT_REFUSED(EFAULT, call(fd, command, cut_short));
		cut_short[0] = 8;
		EXPECT_REFUSED(EBADMSG, call(fd, command, cut_short));
		exact[0] = size + 8;
		EXPECT_REFUSED(EFAULT, call(fd, command, exact));
	}
}

TEST(an_unknown_ioctl_is_refused)
{
	prepare();
	EXPECT_REFUSED(ENOTTY, call(fd, SYSPROPS_IOC_SET - 1, &ARGS(change, A_SET)));
	EXPECT_REFUSED(ENOTTY, call(fd, SYSPROPS_IOC_ANSWER + 1, &ARGS(change, A_SET)));
	EXPECT_REFUSED(ENOTTY, call(fd, SYSPROPS_IOC_SET | 1u << 30, &ARGS(change, A_SET)));
}

TEST(a_newer_caller_is_served_if_it_uses_nothing_new)
{
	struct {
		struct sysprops_change_args known;
		__u64 more;
	} newer = { ARGS(change, A_SET), 0 };
	struct {
		struct sysprops_explanation known;
		__u64 more;
	} about = { .more = 1 };
	struct sysprops_status_args states[2];

	prepare();
	newer.known.size = sizeof(newer);
	EXPECT_EQ(0, call(fd, SYSPROPS_IOC_SET, &newer));
	EXPECT_VALUE("test.a", "new");

	EXPECT_EQ(0, sysprops_explain("test.a", &about.known, sizeof(about)));
	EXPECT_EQ(0, about.more);
	EXPECT_EQ(0, sysprops_status(states, sizeof(states)));
	EXPECT_EQ(sizeof(states[0]), states[0].size);
	EXPECT_EQ(-EBADMSG, sysprops_status(states, 2));
}

TEST(an_explanation_stays_within_its_room)
{
	struct sysprops_explanation *about = before_a_hole(16);

	prepare();
	EXPECT_EQ(0, sysprops_explain("test.a", about, 16));
	EXPECT_EQ(SYSPROPS_ORIGIN_SET, about->origin);
	EXPECT_EQ(0, sysprops_explain("test.a", NULL, 0));
	EXPECT_EQ(-EFAULT, sysprops_explain("test.a", about, 17));
	EXPECT_EQ(-EBADMSG, sysprops_explain("test.a", about, 1 << 20));
	EXPECT_EQ(-ENAMETOOLONG, sysprops_explain(repeated('n', 256), about, 16));
	EXPECT_EQ(-EINVAL, call(fd, SYSPROPS_IOC_QUERY,
				&ARGS(query, .name = ADDRESS("a\0b"), .name_len = 3)));
}

TEST(a_bad_pointer_in_a_change_is_refused)
{
	const __u64 bad[] = { 0,     BAD_ADDRESS,	    ADDRESS(before_a_hole(2)),
			      ~0ULL, 0xffff888000000000ULL, 1ULL << 63 | ADDRESS("new") };

	prepare();
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct sysprops_change_args cases[] = {
			ARGS(change, .name = bad[i], .name_len = 6),
			ARGS(change, STRING(name, "test.a"), .value = bad[i], .value_len = 3),
			ARGS(change, STRING(name, "test.a"), .value = bad[i], .value_len = 8192),
			ARGS(change, A_SET, .flags = SYSPROPS_CHANGE_IF_EQUAL, .expected = bad[i],
			     .expected_len = 3),
			ARGS(change, A_SET, .flags = SYSPROPS_CHANGE_RESET, .note = bad[i],
			     .note_len = 3),
			ARGS(change, A_SET, .reply = bad[i] ?: BAD_ADDRESS),
		};

		/* Arm lets a pointer carry a tag in its top byte. */
		if (bad[i] >> 56 == 0x80 && !access("/proc/sys/abi/tagged_addr_disabled", F_OK))
			continue;
		for (size_t c = 0; c < ARRAY_SIZE(cases); c++)
			EXPECT_REFUSED(EFAULT, call(fd, SYSPROPS_IOC_SET, &cases[c]));
	}
}

TEST(a_bad_pointer_in_any_other_call_is_refused)
{
	struct sysprops_change_args change = ARGS(change, A_SET);
	const __u64 bad = BAD_ADDRESS;

	prepare();
	EXPECT_REFUSED(EFAULT, call(fd, SYSPROPS_IOC_BATCH,
				    &ARGS(batch, .changes = ADDRESS(&change), .results = bad,
					  .count = 1, .stride = sizeof(change))));
	EXPECT_REFUSED(EFAULT,
		       call(fd, SYSPROPS_IOC_WAIT, &ARGS(wait, .name = bad, .name_len = 1)));
	EXPECT_REFUSED(EFAULT, call(fd, SYSPROPS_IOC_WATCH,
				    &ARGS(watch, .prefixes = bad, .prefixes_len = 1)));
	EXPECT_REFUSED(EFAULT,
		       call(fd, SYSPROPS_IOC_QUERY, &ARGS(query, .name = bad, .name_len = 1)));
	EXPECT_REFUSED(EFAULT, call(fd, SYSPROPS_IOC_REQUEST,
				    &ARGS(request, .type = SYSPROPS_REQUEST_SYNC, .reply = bad)));
	EXPECT_REFUSED(EFAULT,
		       call(fd, SYSPROPS_IOC_ANSWER, &ARGS(answer, .text = bad, .text_len = 1)));
}

TEST(the_area_can_be_read_from_but_not_written_to_by_an_ioctl)
{
	const struct sysprops_record *record;

	prepare();
	record = find_record(map_area(fd), "test.a");
	EXPECT_EQ(0, call(fd, SYSPROPS_IOC_SET,
			  &ARGS(change, STRING(name, "test.b"), .value = ADDRESS(record->data),
				.value_len = 6)));
	EXPECT_VALUE("test.b", "test.a");
	EXPECT_REFUSED(EFAULT,
		       call(fd, SYSPROPS_IOC_SET, &ARGS(change, A_SET, .reply = ADDRESS(record))));
	EXPECT_REFUSED(EFAULT, sysprops_explain("test.a", (void *)record, 64));
}

TEST(flags_and_fields_that_do_not_go_together_are_refused)
{
	const __u32 conflicts[] = {
		SYSPROPS_CHANGE_IF_EQUAL | SYSPROPS_CHANGE_IF_UNSET,
		SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED,
		SYSPROPS_CHANGE_SAVED | SYSPROPS_CHANGE_RESET,
		SYSPROPS_CHANGE_RESET | SYSPROPS_CHANGE_AS_PEER,
		SYSPROPS_CHANGE_AS_PEER << 1,
	};

	prepare();
	for (size_t i = 0; i < ARRAY_SIZE(conflicts); i++)
		EXPECT_REFUSED(EOPNOTSUPP, CHANGE("test.a", .value = "1", .flags = conflicts[i]));
	EXPECT_REFUSED(EOPNOTSUPP, CHANGE("test.a", .flags = SYSPROPS_CHANGE_DEFAULT));

	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_DELETE, &ARGS(change, A_SET)));
	EXPECT_REFUSED(EBADMSG,
		       call(fd, SYSPROPS_IOC_SET, &ARGS(change, A_SET, STRING(expected, "old"))));
	EXPECT_REFUSED(EBADMSG, CHANGE("test.a", .value = "1", .note = "with no origin"));
	EXPECT_REFUSED(EBADMSG, CHANGE("test.a", .value = "1", .flags = SYSPROPS_CHANGE_RESET,
				       .note = repeated('n', 1024)));
	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_SET,
				     &ARGS(change, A_SET, .flags = SYSPROPS_CHANGE_RESET,
					   .note = ADDRESS("a\0b"), .note_len = 3)));
}

TEST(a_batch_is_bounded_and_follows_its_stride)
{
	struct sysprops_change_args changes[4] = {
		[0] = ARGS(change, A_SET), [2] = ARGS(change, .flags = 1u << 31)
	};
	int results[2];
	struct sysprops_batch_args batch =
		ARGS(batch, .changes = ADDRESS(changes), .results = ADDRESS(results), .count = 2);

	prepare();
	batch.stride = sizeof(changes[0]) - 1;
	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_BATCH, &batch));
	batch.stride = 4097;
	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_BATCH, &batch));
	batch.stride = 2 * sizeof(changes[0]);
	batch.count = SYSPROPS_BATCH_MAX + 1;
	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_BATCH, &batch));

	batch.count = 2;
	EXPECT_EQ(1, call(fd, SYSPROPS_IOC_BATCH, &batch));
	EXPECT_EQ(0, results[0]);
	EXPECT_EQ(-EOPNOTSUPP, results[1]);
	batch.changes = BAD_ADDRESS;
	EXPECT_EQ(2, call(fd, SYSPROPS_IOC_BATCH, &batch));
	EXPECT_EQ(-EFAULT, results[0]);
}

TEST(malformed_requests_roles_and_answers_are_refused)
{
	prepare();
	EXPECT_REFUSED(EOPNOTSUPP, sysprops_request(0, NULL, 0, NULL));
	EXPECT_REFUSED(EOPNOTSUPP, sysprops_request(SYSPROPS_REQUEST_COMMAND + 1, NULL, 0, NULL));
	EXPECT_REFUSED(EINVAL, sysprops_request(SYSPROPS_REQUEST_RESET, NULL, 0, NULL));
	EXPECT_REFUSED(EINVAL, sysprops_request(SYSPROPS_REQUEST_SYNC, "a b", 0, NULL));
	EXPECT_REFUSED(EBADMSG, sysprops_request(SYSPROPS_REQUEST_RELOAD, "a", 0, NULL));

	EXPECT_REFUSED(EOPNOTSUPP, call(fd, SYSPROPS_IOC_ATTACH, &ARGS(attach, .role = 0)));
	EXPECT_REFUSED(EOPNOTSUPP, call(fd, SYSPROPS_IOC_ATTACH, &ARGS(attach, .role = 3)));
	EXPECT_REFUSED(EBADFD, call(fd, SYSPROPS_IOC_ANSWER, &ARGS(answer, .serial = 1)));
	EXPECT_REFUSED(EBADMSG, call(fd, SYSPROPS_IOC_ANSWER, &ARGS(answer, .error = 512)));
}

TEST_HARNESS_MAIN
