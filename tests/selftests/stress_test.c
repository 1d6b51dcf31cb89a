// SPDX-License-Identifier: MIT
/*
 * Workers change names of their own and check each step against a model, while
 * rules, policy and propd come and go. $SYSPROPS_SEED and $SYSPROPS_SECONDS vary the run.
 */
#include "lib/common.h"

#define WORKERS 3
#define NAMES 400
#define PERSISTENT_NAMES 8
#define ROW_NAME "test.by_row"

/* A value is a letter repeated, and the letter is 0 while the name is unset. */
struct entry {
	char letter;
	uint16_t len;
};

struct model {
	struct entry entries[WORKERS][NAMES];
	long steps[WORKERS];
	int stop;
};

static struct model *model;

/* One worker's state. */
static struct sysprops_handle handles[NAMES];
static struct sysprops_stream *stream;
static struct entry *entries;
static uint64_t random_state;
static int self;

static uint32_t pick(uint32_t limit)
{
	return random_below(&random_state, limit);
}

static const char *name_of(int worker, int number)
{
	return format("%stest.w%d.%d", number < PERSISTENT_NAMES ? "persist." : "", worker, number);
}

static const char *value_in(struct entry entry)
{
	return entry.letter ? repeated(entry.letter, entry.len) : "<ENOENT>";
}

static void expect_event(int number, enum sysprops_event_type type)
{
	struct sysprops_event event;

	must(!sysprops_stream_next(stream, &event, 0) && event.type == type);
	must(!strcmp(event.name, handles[number].name) && event.pid == (uint32_t)getpid());
	must(type == SYSPROPS_EVENT_DELETE || !strcmp(event.value, value_in(entries[number])));
}

static void set_one(int number)
{
	struct entry old = entries[number];
	struct entry new = { 'a' + pick(26), pick(pick(16) ? 120 : SYSPROPS_VALUE_MAX + 1) };
	const char *expected = pick(4) ? NULL : old.letter ? value_in(old) : "";
	int err = CHANGE(handles[number].name, .value = value_in(new), .expected = expected,
			 .flags = pick(8) ? SYSPROPS_CHANGE_NO_SYNC : 0);

	must(!err || (err == -EINPROGRESS && number < PERSISTENT_NAMES));
	entries[number] = new;
	expect_event(number, SYSPROPS_EVENT_SET);
}

static void delete_one(int number)
{
	bool was_set = entries[number].letter;
	int err = CHANGE(handles[number].name, .flags = SYSPROPS_CHANGE_NO_SYNC);

	must(err == (was_set || number < PERSISTENT_NAMES ? 0 : -ENOENT));
	entries[number].letter = 0;
	if (was_set)
		expect_event(number, SYSPROPS_EVENT_DELETE);
}

#define TOGETHER 6

/* Sets and deletes a run of names. One time in four a comparison fails, and with it all. */
static void transact(int first)
{
	static char values[TOGETHER][SYSPROPS_VALUE_SIZE];
	struct sysprops_change changes[TOGETHER + 1] = {
		[TOGETHER] = EXPECTING("test.never", pick(4) ? "" : "1"),
	};
	struct entry new[TOGETHER];
	int err;

	first = pick(8) ? first % (NAMES - TOGETHER) : PERSISTENT_NAMES / 2;
	for (int i = 0; i < TOGETHER; i++) {
		new[i] = (struct entry){ pick(4) ? 'a' + pick(26) : 0, pick(pick(8) ? 120 : 5000) };
		changes[i].name = handles[first + i].name;
		changes[i].value = new[i].letter ? strcpy(values[i], value_in(new[i])) : NULL;
		changes[i].flags = SYSPROPS_CHANGE_NO_SYNC;
	}
	err = sysprops_transact(changes, TOGETHER + 1, NULL, NULL);
	must(err == (*changes[TOGETHER].expected ? -ECANCELED : 0));

	for (int i = 0; i < TOGETHER && !err; i++) {
		bool was_set = entries[first + i].letter;

		entries[first + i] = new[i];
		if (new[i].letter || was_set)
			expect_event(first + i,
				     new[i].letter ? SYSPROPS_EVENT_SET : SYSPROPS_EVENT_DELETE);
	}
}

static void read_one(int number)
{
	must(!strcmp(value_in(entries[number]), value_of(handles[number].name)));
	must(!strcmp(value_in(entries[number]), value_through(&handles[number])));
}

static void read_anothers(int number)
{
	const char *value = value_of(name_of(pick(WORKERS), number));
	int len = get_result("test.secret.a");

	must(!strcmp(value, "<ENOENT>") || !*value || !memcmp(value, value + 1, strlen(value) - 1));
	must(len == -EACCES || len == -ENOENT);
	/* Under all the rules that come and go, a read row keeps this name for the first worker. */
	must(get_result(ROW_NAME) == (self ? -EACCES : 1));
}

static void list_own(int number)
{
	int count = 0;

	for (number = PERSISTENT_NAMES; number < NAMES; number++)
		count += !!entries[number].letter;
	must(count_listed(format("test.w%d.", self)) == count && !count_listed("test.secret."));
}

static int linger(int number)
{
	uint64_t serial = 0;

	watch("", 0);
	read_anothers(number);
	return sysprops_wait("test.never", &serial, 1);
}

static void fork_and_exit(int number)
{
	struct child child = START(ROOT, linger(number));

	if (pick(2))
		must(result_of(child) == -ETIMEDOUT);
	else
		must(kill_child(child) != KILLED_BY(SIGABRT));
}

static void delete_most(int number)
{
	for (int i = 0; i < NAMES; i++)
		if (i != number)
			delete_one(i);
}

static const struct {
	void (*run)(int number);
	uint32_t weight;
} steps[] = {
	{ set_one, 1400 },	{ transact, 200 }, { delete_one, 400 },	 { read_one, 1000 },
	{ read_anothers, 960 }, { list_own, 30 },  { fork_and_exit, 9 }, { delete_most, 1 },
};

#define TOTAL_WEIGHT 4000

static int work(int worker)
{
	char prefixes[2][32];

	self = worker;
	entries = model->entries[self];
	random_state += self + 1;
	for (int i = 0; i < NAMES; i++)
		handles[i] = (struct sysprops_handle)SYSPROPS_HANDLE(strdup(name_of(self, i)));
	sprintf(prefixes[0], "test.w%d.", self);
	sprintf(prefixes[1], "persist.test.w%d.", self);
	must(!sysprops_watch((const char *[]){ prefixes[0], prefixes[1] }, 2, 0, &stream));

	for (; !__atomic_load_n(&model->stop, __ATOMIC_RELAXED); model->steps[self]++) {
		uint32_t choice = pick(TOTAL_WEIGHT);
		size_t step = 0;

		while (choice >= steps[step].weight)
			choice -= steps[step++].weight;
		steps[step].run(pick(NAMES));
	}
	return 0;
}

/* One worker's names get another label, and a read row that admits every worker. */
static struct rule_set *varied_rules(void)
{
	struct rule_set *rules = standard_rules(0);
	const char *prefix = format("test.w%u.", pick(WORKERS));

	add_context(rules, prefix, "u:object_r:test_prop:s0:c1");
	add_acl(rules, prefix, APP.uid)->flags = SYSPROPS_RULE_READ;
	add_acl(rules, prefix, OTHER_APP.uid)->flags = SYSPROPS_RULE_READ;
	add_acl(rules, ROW_NAME, OTHER_APP.uid)->flags = SYSPROPS_RULE_READ;
	return rules;
}

static void disturb(int turn)
{
	switch (turn % 5) {
	case 0:
		must(!load_rules(varied_rules()));
		break;
	case 1:
		must(!load_policy("/sepolicy", NULL));
		break;
	case 2:
		must(!system("guest stop-propd KILL && guest start-propd"));
		break;
	case 3:
		must(!sysprops_request(SYSPROPS_REQUEST_RELOAD, NULL, PATIENCE_MS, NULL));
		break;
	default:
		must(!set_boolean("app_may_read", pick(2) ? "1" : "0"));
	}
	for (int i = pick(100); i >= 0; i--) {
		must(!sysprops_set("test.secret.a", repeated('s', pick(5000))));
		must(pick(2) || !sysprops_delete("test.secret.a"));
		doze();
	}
}

static const char *on_disk(const char *name)
{
	const char *path = format("/data/property/%s", name);

	return access(path, F_OK) ? "<ENOENT>" : read_file(path);
}

TEST(the_store_and_the_disk_agree_with_a_model)
{
	long seed = number_from_environment("SYSPROPS_SEED", 1), total = 0;
	struct child workers[WORKERS];
	int64_t end;
	int turn;

	must(!system("guest stop-propd && rm -rf /data/property"));
	must(!system("echo '" ROW_NAME " read user=10001' >>/etc/sysprops/acl"));
	store_with_propd();
	ASSERT_EQ(0, sysprops_set(ROW_NAME, "1"));
	model = shared_memory(sizeof(*model));
	random_state = seed << 8;
	for (int i = 0; i < WORKERS; i++)
		workers[i] = START(i ? APP : OTHER_APP, work(i));

	end = now_ms() + 1000 * number_from_environment("SYSPROPS_SECONDS", 4);
	for (turn = 0; turn < 5 || now_ms() < end; turn++)
		disturb(turn);
	__atomic_store_n(&model->stop, 1, __ATOMIC_RELAXED);
	for (int i = 0; i < WORKERS; i++) {
		ASSERT_EQ(0, result_of(workers[i]));
		ASSERT_LT(0, model->steps[i]);
		total += model->steps[i];
	}
	TH_LOG("seed %ld: %ld steps and %d disturbances", seed, total, turn);

	ASSERT_EQ(0, sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, PATIENCE_MS, NULL));
	for (int i = 0; i < WORKERS * NAMES; i++) {
		struct entry entry = model->entries[i / NAMES][i % NAMES];

		EXPECT_VALUE(name_of(i / NAMES, i % NAMES), value_in(entry));
		if (i % NAMES < PERSISTENT_NAMES)
			EXPECT_STREQ(value_in(entry), on_disk(name_of(i / NAMES, i % NAMES)));
	}
	EXPECT_EQ(count_listed(""), (int)status().properties);
	EXPECT_EQ(0, status().unsaved);
}

TEST_HARNESS_MAIN
