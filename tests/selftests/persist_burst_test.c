// SPDX-License-Identifier: MIT
/* The disk catches up with memory, whatever becomes of propd in a burst of sets. */
#include <dirent.h>

#include "lib/common.h"

#define STORE "/data/property"
#define PREFIX "persist.test.burst."
#define SETS 10000
#define NAMES 500

struct tally {
	int live;
	int different;
};

/* Every seventh is a delete. */
static int change(int number)
{
	return CHANGE(format(PREFIX "%d", number % NAMES),
		      number % 7 == 6 ? NULL : format("%d", number),
		      .flags = SYSPROPS_CHANGE_NO_SYNC);
}

static int count_files(void)
{
	DIR *stream = opendir(STORE);
	int count = -2;

	if (!stream)
		return 0;
	while (readdir(stream))
		count++;
	closedir(stream);
	return count;
}

static int compare_with_file(const struct sysprops_property *property, void *cookie)
{
	struct tally *tally = cookie;
	const char *path = format(STORE "/%s", property->name);

	if (strncmp(property->name, PREFIX, strlen(PREFIX)) != 0)
		return 0;
	tally->live++;
	tally->different += access(path, F_OK) || strcmp(read_file(path), property->value) != 0;
	return 0;
}

static void expect_disk_equals_memory(struct __test_metadata *_metadata)
{
	struct tally tally = {};

	ASSERT_EQ(0, sysprops_foreach(compare_with_file, &tally));
	EXPECT_GT(tally.live, NAMES / 2);
	EXPECT_EQ(0, tally.different);
	EXPECT_EQ(tally.live, count_files());
}

TEST(sigkill_loses_nothing)
{
	int number = 0;

	while (number < SETS / 2)
		ASSERT_EQ(0, change(number++));
	/* The burst goes on until propd is seen to be writing. */
	while (!count_files())
		ASSERT_EQ(0, change(number++));
	ASSERT_EQ(0, kill(propd_pid(), SIGKILL));
	for (int i = 0; i < SETS / 2; i++)
		ASSERT_EQ(0, change(number++));

	ASSERT_EQ(0, system("guest restart-propd"));
	ASSERT_EQ(0, sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, PATIENCE_MS, NULL));
	expect_disk_equals_memory(_metadata);
}

TEST(sigterm_saves_what_is_pending)
{
	ASSERT_EQ(0, kill(propd_pid(), SIGSTOP));
	for (int number = 0; number < 50; number++)
		ASSERT_EQ(0, change(number));
	ASSERT_EQ(0, system("guest stop-propd"));
	EXPECT_EQ(0, status().unsaved);
	expect_disk_equals_memory(_metadata);
}

TEST_HARNESS_MAIN
