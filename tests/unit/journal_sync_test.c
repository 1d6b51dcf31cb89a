// SPDX-License-Identifier: MIT
/* A checkpoint changes no file for a record that a power cut could still take away. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/parsing.h"
#include "saved/journal.h"

static struct directory directory;
static struct journal journal;
/* What has been synced while the transaction had no file yet. */
static bool synced_journal, synced_directory;
static bool journal_sync_fails;

static bool is_file(int fd, const char *path)
{
	struct stat opened, named;

	return !fstat(fd, &opened) && !stat(path, &named) && opened.st_ino == named.st_ino;
}

static bool has_files(void)
{
	return !access("persist.a", F_OK) || !access("persist.b", F_OK);
}

/* Takes the place of libc's. */
int fsync(int fd)
{
	if (journal_sync_fails && is_file(fd, JOURNAL_FILE)) {
		errno = EIO;
		return -1;
	}
	synced_journal |= !has_files() && is_file(fd, JOURNAL_FILE);
	synced_directory |= !has_files() && is_file(fd, ".");
	return syscall(SYS_fsync, fd);
}

static int commit(const char *name, const char *other)
{
	struct batch batch = { .atomic = true };
	int error;

	batch_add(&batch, name, "1", 0);
	batch_add(&batch, other, "1", 0);
	error = journal_commit(&journal, &batch);
	batch_free(&batch);
	return error;
}

/* Whoever loads a journal cannot tell whether its writer lived to sync it. */
static int inherit_transaction(void **state)
{
	int error = enter_scratch(state);

	directory = (struct directory){ .path = ".", .diag = &parsing_diag };
	directory.fd = open(".", O_RDONLY | O_DIRECTORY);
	directory.traits = directory_traits_of(directory.fd);
	journal = (struct journal){ .directory = &directory, .is_kept = true };
	journal_sync_fails = false;
	error = error ?: commit("persist.a", "persist.b") ?: journal_load(&journal, &parsing_diag);
	synced_journal = synced_directory = false;
	return error;
}

static int clean_up(void **state)
{
	journal_free(&journal);
	directory_close(&directory);
	free(directory.failure);
	return leave_scratch(state);
}

static void an_inherited_journal_and_its_name_are_synced_before_any_file(void **state)
{
	(void)state;
	assert_int_equal(journal_checkpoint(&journal), 0);
	assert_true(has_files());
	assert_true(synced_journal);
	assert_true(synced_directory);
}

static void a_journal_of_ones_own_needs_no_further_sync(void **state)
{
	(void)state;
	assert_int_equal(commit("persist.c", "persist.d"), 0);
	journal_sync_fails = true;
	assert_int_equal(journal_checkpoint(&journal), 0);
	assert_true(has_files());
}

static void if_that_sync_fails_the_changes_stay_in_the_journal(void **state)
{
	(void)state;
	journal_sync_fails = true;
	assert_int_equal(journal_checkpoint(&journal), -EIO);
	assert_false(has_files());

	/* With no room for a record, the next commit replaces the journal. */
	journal.contents.size = 0;
	assert_int_equal(commit("persist.c", "persist.d"), 0);
	assert_int_equal(journal_load(&journal, &parsing_diag), 0);
	assert_int_equal(journal.contents.changes.count, 4);
}

#define sync_test(test) cmocka_unit_test_setup_teardown(test, inherit_transaction, clean_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		sync_test(an_inherited_journal_and_its_name_are_synced_before_any_file),
		sync_test(a_journal_of_ones_own_needs_no_further_sync),
		sync_test(if_that_sync_fails_the_changes_stay_in_the_journal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
