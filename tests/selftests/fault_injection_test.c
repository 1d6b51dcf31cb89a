// SPDX-License-Identifier: MIT
/* Fails each allocation and each copy of each call in turn. Only the debug kernel can. */
#include "lib/common.h"
#include "lib/faults.h"

static int fd;
static const char *long_name, *long_value;
static struct sysprops_stream *stream;

struct path {
	int (*action)(void);
	int result; /* when nothing fails */
	int (*undo)(void); /* after that result */
	int (*before_each)(void);
	int (*unsettle)(void); /* last of all, because a look at the store would undo it */
};

/* Returns how many failures were clean, or the negated number of the first that was not. */
static int sweep_with(struct path path, int more)
{
	int clean = 0, left = 0;

	for (int nth = 1; !left; nth++) {
		uint64_t digest, memory;
		int result;

		must(!path.before_each || !path.before_each());
		digest = store_digest();
		memory = status().memory;
		must(!path.unsettle || !path.unsettle());
		result = with_faults(nth, more, path.action, &left);

		if (result == path.result) {
			must(!path.undo || !path.undo());
		} else if (!left && (result == -ENOMEM || result == -EFAULT) &&
			   digest == store_digest() && memory >= status().memory) {
			clean++;
		} else {
			fprintf(stderr, "# fault %d+%d gave %d, or changed the store\n", nth, more,
				result);
			return -nth;
		}
	}
	return clean;
}

/* kvmalloc() and the xarray have a second way to get memory, which one failure does not close. */
static int sweep(struct path path)
{
	int clean = sweep_with(path, 0);

	return clean > 0 ? sweep_with(path, 4) : clean;
}

#define EXPECT_CLEAN(...) EXPECT_LT(0, sweep((struct path){ .action = __VA_ARGS__ }))

/* The quotas have no room to spare, so one that leaks makes the next try fail. */
static void prepare(void)
{
	fresh_store_with("user_properties=1 user_value_kib=8 user_watches=1 user_queue_kib=64");
	fd = open_device();
	long_name = strdup(format("test.%s", repeated('n', 200)));
	long_value = strdup(repeated('x', 8192));
}

static int add(void)
{
	return sysprops_set(long_name, long_value);
}

static int remove_added(void)
{
	return sysprops_delete(long_name);
}

static int grow(void)
{
	return CHANGE(long_name, .value = long_value, .expected = repeated('y', 100));
}

static int shrink(void)
{
	return sysprops_set(long_name, repeated('y', 100));
}

/* The delete gives back the spare pages, in which the value would grow with no allocation. */
static int start_short(void)
{
	remove_added();
	return shrink();
}

static int add_in_batch(void)
{
	struct sysprops_change change = { long_name, .value = long_value };
	int result = 0, refused = sysprops_set_many(&change, 1, &result);

	return refused < 0 ? refused : result;
}

TEST(sets_by_a_user)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	become_with_root_at_hand(APP);
	EXPECT_CLEAN(add, .undo = remove_added);
	EXPECT_CLEAN(add_in_batch, .undo = remove_added);
	EXPECT_CLEAN(remove_added, .before_each = add);
	EXPECT_CLEAN(grow, .before_each = start_short);
	EXPECT_EQ(0, remove_added());
}

static int add_default(void)
{
	return CHANGE(long_name, .value = "1", .flags = SYSPROPS_CHANGE_DEFAULT, .note = long_name);
}

/* Returns once the next new name would make the index grow. */
static int fill_the_index(void)
{
	const struct sysprops_area_header *area = map_area(fd);
	int half = (area->index[area->epoch & 1].mask + 1) / 2;

	return set_numbered("test.", half, "1");
}

static int filled;

static int shrink_the_index(void)
{
	must(!remove_added() && delete_numbered("test.", filled) == filled);
	return set_numbered("test.", filled, "1") != filled;
}

static int delete_last(void)
{
	return sysprops_delete("test.last");
}

static int grow_then_near_shrinking(void)
{
	const struct sysprops_area_header *area = map_area(fd);
	int eighth;

	must(!sysprops_set("test.last", "1") && set_numbered("test.", filled, "1") == filled);
	eighth = (area->index[area->epoch & 1].mask + 1) / 8;
	munmap((void *)area, SYSPROPS_AREA_SIZE);
	return delete_numbered("test.", filled + 1 - eighth) <= 0;
}

TEST(notes_and_a_growing_or_shrinking_index)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	EXPECT_CLEAN(add_default, .undo = remove_added);
	filled = fill_the_index();
	EXPECT_CLEAN(add, .undo = shrink_the_index);
	EXPECT_CLEAN(delete_last, .before_each = grow_then_near_shrinking);
}

static int set_net(void)
{
	return sysprops_set("net.secret.a", "1");
}

static int unset_net(void)
{
	sysprops_delete("net.change");
	return sysprops_delete("net.secret.a");
}

static int change_policy(void)
{
	return set_boolean("app_may_read", "1");
}

TEST(net_change_and_labels_that_must_be_applied_again)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE)));
	EXPECT_CLEAN(set_net, .undo = unset_net);
	ASSERT_EQ(0, AS(ROOT, add()));
	EXPECT_CLEAN(add, .unsettle = change_policy);
}

static int set_durably(void)
{
	return sysprops_set("persist.test.a", "1");
}

static int delete_durably(void)
{
	return sysprops_delete("persist.test.b");
}

static int sweep_deletes_by_a_user(void)
{
	become_with_root_at_hand(APP);
	return sweep((struct path){ delete_durably, .result = -EINPROGRESS });
}

static int sync_all(void)
{
	return sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, 0, NULL);
}

static int save_all(void)
{
	struct sysprops_stream *saver = attach(SYSPROPS_ROLE_SAVER);
	struct sysprops_event event;

	CHANGE("persist.test.a", .flags = SYSPROPS_CHANGE_NO_SYNC);
	while (!sysprops_stream_next(saver, &event, 0))
		must(!sysprops_answer(saver, event.serial, event.name, 0, NULL));
	sysprops_stream_close(saver);
	return 0;
}

static int start_service(void)
{
	return CHANGE("ctl.start", .value = "test", .timeout_ms = 1);
}

static int resave(void)
{
	return sysprops_answer(stream, 0, "persist.test.c", 0, long_name);
}

static int answer_resaved(void)
{
	struct sysprops_event event;
	int err = 0;

	while (!err && !sysprops_stream_next(stream, &event, 0))
		err = sysprops_answer(stream, event.serial, event.name, 0, NULL);
	return err;
}

static int reset(void)
{
	return sysprops_request(SYSPROPS_REQUEST_RESET, long_name, 1, NULL);
}

static int call_on_new_file(unsigned long command, const void *args)
{
	int file = or_errno(open(DEVICE, O_RDONLY)), err = file;

	if (file >= 0) {
		err = call(file, command, args);
		close(file);
	}
	return err;
}

static int attach_and_close(void)
{
	return call_on_new_file(SYSPROPS_IOC_ATTACH, &ARGS(attach, .role = SYSPROPS_ROLE_SAVER));
}

TEST(work_for_the_daemon)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	EXPECT_CLEAN(set_durably, .result = -EINPROGRESS, .undo = save_all);
	EXPECT_LT(0, AS(ROOT, sweep_deletes_by_a_user()));
	EXPECT_CLEAN(sync_all, .result = -EINPROGRESS);
	EXPECT_CLEAN(attach_and_close);
	stream = attach(SYSPROPS_ROLE_SAVER);
	EXPECT_CLEAN(resave, .undo = answer_resaved);
	attach(SYSPROPS_ROLE_SERVER);
	become_with_root_at_hand(APP);
	EXPECT_CLEAN(start_service, .result = -ETIMEDOUT);
	EXPECT_CLEAN(reset, .result = -ETIMEDOUT);
}

static int transact(void)
{
	return TRANSACT(NULL, { long_name, long_value }, { "test.old" }, { "test.kept", "2", "1" },
			{ "persist.test.a", "1" }, { "net.a", "1" }, EXPECTING("test.none", ""));
}

/* Leaves no spare page, so that each try needs new ones. */
static int undo_transaction(void)
{
	must(!TRANSACT(NULL, { long_name }, { "test.old", "1" }, { "test.kept", "1" }, { "net.a" },
		       { "net.change" }));
	return save_all() ?: load_rules(standard_rules(SYSPROPS_RULES_NET_CHANGE));
}

TEST(a_transaction_is_made_whole_or_not_at_all)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	ASSERT_EQ(0, undo_transaction());
	EXPECT_CLEAN(transact, .result = -EINPROGRESS, .undo = undo_transaction);
}

static int watch_and_close(void)
{
	return call_on_new_file(SYSPROPS_IOC_WATCH,
				&ARGS(watch, .prefixes = ADDRESS("test."), .prefixes_len = 6));
}

static int wait_briefly(void)
{
	uint64_t serial = 0;

	return sysprops_wait(long_name, &serial, 0);
}

static int ask_about_a_secret(void)
{
	static struct sysprops_explanation about;

	return call(fd, SYSPROPS_IOC_QUERY, &ARGS(query, STRING(name, "test.secret.a"), .flags = SYSPROPS_QUERY_AUDIT_READ, .explanation = ADDRESS(&about), .explanation_size = sizeof(about))) ?:
		       about.read_result;
}

static int ask_for_status(void)
{
	return call(fd, SYSPROPS_IOC_STATUS, &ARGS(status));
}

TEST(watches_waits_and_questions)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	become_with_root_at_hand(APP);
	EXPECT_CLEAN(watch_and_close);
	EXPECT_CLEAN(wait_briefly, .result = -ETIMEDOUT);
	EXPECT_CLEAN(ask_about_a_secret, .result = -EACCES);
	EXPECT_CLEAN(ask_for_status);
}

static int next_event(void)
{
	struct sysprops_event event;

	return sysprops_stream_next(stream, &event, 0) ?: (int)event.type;
}

static int queue_one_event(void)
{
	while (next_event() > 0)
		continue;
	return shrink();
}

static int wait_for_a_past_change(void)
{
	uint64_t serial = 0;

	return sysprops_wait(NULL, &serial, 0);
}

TEST(reading_events_and_serials)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	stream = watch("", 0);
	EXPECT_CLEAN(next_event, .result = SYSPROPS_EVENT_SET, .before_each = queue_one_event);
	EXPECT_CLEAN(wait_for_a_past_change);
}

TEST(a_change_that_cannot_be_judged_for_a_watch_is_an_overflow)
{
	int overflows = 0, left = 0;

	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	stream = watch("", 0);
	for (int nth = 1; !left; nth++) {
		int type;

		ASSERT_EQ(0, change_policy());
		type = with_faults(nth, 0, shrink, &left) ? SYSPROPS_EVENT_SET : next_event();
		ASSERT_TRUE(type == SYSPROPS_EVENT_SET || type == SYSPROPS_EVENT_OVERFLOW);
		overflows += type == SYSPROPS_EVENT_OVERFLOW;
	}
	EXPECT_LT(0, overflows);

	overflows = 0;
	left = 0;
	for (int nth = 1; !left; nth++) {
		int type;

		ASSERT_EQ(0, shrink() ?: change_policy());
		type = with_faults(nth, 0, next_event, &left);
		ASSERT_NE(-ETIMEDOUT, type);
		overflows += type == SYSPROPS_EVENT_OVERFLOW;
		next_event();
	}
	EXPECT_LT(0, overflows);
}

static const struct rule_set *rules;

static int replace_rules(void)
{
	return call(fd, SYSPROPS_IOC_LOAD_RULES, &rules->args);
}

TEST(loading_rules)
{
	struct rule_set *few;

	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	ASSERT_EQ(0, add() ?: set_net() ?: sysprops_set("test.a", "1"));
	few = empty_rules(0);
	add_context(few, "", "test_prop");
	add_context(few, "net.", "secret_prop");
	add_acl(few, "", 10000);
	rules = few;
	EXPECT_CLEAN(replace_rules);
}

static size_t offsets[2];

/* A fault that finds no memory is taken again, so it must end with the right page. */
static int map_and_read(void)
{
	const char *area = mmap(NULL, SYSPROPS_AREA_SIZE, PROT_READ, MAP_SHARED, fd, 0);
	bool right;

	if (area == MAP_FAILED)
		return -errno;
	right = *(const __u32 *)area == SYSPROPS_AREA_MAGIC && area[offsets[0] + 8192] == 'x' &&
		area[offsets[1]] == (char)SYSPROPS_DENIED_BYTE && !area[SYSPROPS_AREA_SIZE - 1];
	munmap((void *)area, SYSPROPS_AREA_SIZE);
	return !right;
}

static int ask_for_policy_change(void)
{
	return by_root(set_boolean, "app_may_read", "1");
}

TEST(mapping_and_faulting)
{
	const struct sysprops_area_header *area;

	if (!can_inject())
		SKIP(return, NO_INJECTION);
	prepare();
	ASSERT_EQ(0, add() ?: set_net());
	area = map_area(fd);
	offsets[0] = (const char *)find_record(area, long_name) - (const char *)area;
	offsets[1] = (const char *)find_record(area, "net.secret.a") - (const char *)area;
	become_with_root_at_hand(APP);
	EXPECT_CLEAN(map_and_read, .unsettle = ask_for_policy_change);
}

TEST_HARNESS_MAIN
