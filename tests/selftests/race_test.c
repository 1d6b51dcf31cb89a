// SPDX-License-Identifier: MIT
/* Readers on both CPUs, against a writer that does all that can move or reuse a record. */
#include "lib/common.h"

#define READERS 2

struct race {
	int stop;
	int reads[READERS];
};

static struct race *race;

/* A value is one letter repeated, and the letter settles its length. */
static size_t length_for(char letter)
{
	static const size_t lengths[] = { 90, 3, 80, 15, 8192, 1, 4000, 16, 95, 94, 7000, 8 };

	return lengths[(letter - 'a') % ARRAY_SIZE(lengths)];
}

static int put(const char *name, char letter)
{
	return sysprops_set(name, repeated(letter, length_for(letter)));
}

/* The first twelve letters are for test.mine, and the others for its neighbours. */
static bool is_mine(const char *value, int len)
{
	return len > 0 && value[0] >= 'a' && value[0] <= 'l' &&
	       (size_t)len == length_for(value[0]) && !value[len] &&
	       !memcmp(value, value + 1, len - 1);
}

static int check_listed(const struct sysprops_property *property, void *visits)
{
	if (strcmp(property->name, "test.mine"))
		return 0;
	++*(int *)visits;
	return !is_mine(property->value, property->value_len);
}

/* Returns 0, or the line of the check that failed. */
static int read_until_stopped(int reader, bool may_be_unset)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE("test.mine");
	uint64_t serial, last_serial = 0;
	char value[SYSPROPS_VALUE_SIZE];

	run_on_cpu(reader);
	for (int i = 0; !__atomic_load_n(&race->stop, __ATOMIC_RELAXED); i++) {
		int len = sysprops_get("test.mine", value, sizeof(value), NULL);
		int visits = 0;

		if (!is_mine(value, len) && !(may_be_unset && len == -ENOENT))
			return __LINE__;
		len = sysprops_read(&handle, value, sizeof(value), &serial);
		if (!is_mine(value, len) && !(may_be_unset && len == -ENOENT))
			return __LINE__;
		if (len > 0 && serial < last_serial)
			return __LINE__;
		last_serial = serial;

		if (i % 64 == 0 &&
		    (sysprops_foreach(check_listed, &visits) || (!may_be_unset && visits != 1)))
			return __LINE__;
		__atomic_store_n(&race->reads[reader], i, __ATOMIC_RELAXED);
	}
	return 0;
}

static bool has_read_enough(struct child child, int reader)
{
	return __atomic_load_n(&race->reads[reader], __ATOMIC_RELAXED) > 1000 || !is_running(child);
}

static int run_race(int (*write)(int turn), int turns, bool may_be_unset)
{
	struct child readers[READERS];

	fresh_store();
	race = shared_memory(sizeof(*race));
	must(!put("test.mine", 'a'));
	for (int i = 0; i < READERS; i++)
		readers[i] = START(APP, read_until_stopped(i, may_be_unset));

	for (int turn = 0; turn % turns || !has_read_enough(readers[0], 0) ||
			   !has_read_enough(readers[1], 1) || !turn;
	     turn++)
		must(!write(turn));
	__atomic_store_n(&race->stop, 1, __ATOMIC_RELAXED);
	return result_of(readers[0]) ?: result_of(readers[1]);
}

static int update_in_place(int turn)
{
	return put("test.mine", 'a' + turn % 4);
}

TEST(short_values_are_never_mixed)
{
	EXPECT_EQ(0, run_race(update_in_place, 30000, false));
}

static int update_and_move(int turn)
{
	return put("test.mine", 'a' + turn % 12) ?: put("test.other", 'm' + turn % 11);
}

TEST(long_and_short_values_are_never_mixed)
{
	EXPECT_EQ(0, run_race(update_and_move, 2000, false));
}

static int take_turns_in_one_place(int turn)
{
	const char *other = turn % 2 ? "test.mind" : "test.secret.mine";

	return sysprops_delete("test.mine")	   ?:
		       put(other, 'm' + turn % 12) ?:
		       sysprops_delete(other)	   ?:
						     put("test.mine", 'a' + turn % 12);
}

TEST(reused_space_never_shows_through)
{
	EXPECT_EQ(0, run_race(take_turns_in_one_place, 500, true));
}

static int rebuild_the_index(int turn)
{
	int count = 300 + turn % 2 * 300;

	return set_numbered("test.n", count, "") != count ||
	       delete_numbered("test.n", count) != count;
}

TEST(a_property_is_found_while_the_index_is_rebuilt)
{
	EXPECT_EQ(0, run_race(rebuild_the_index, 10, false));
}

static int change_labels(int turn)
{
	return put("test.mine", 'a' + turn % 12) ?:
		       relabel("test.mine", turn % 2 ? "default_prop" : "radio_prop");
}

TEST(a_property_is_found_while_rules_are_replaced)
{
	EXPECT_EQ(0, run_race(change_labels, 60, false));
}

TEST_HARNESS_MAIN
