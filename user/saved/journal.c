// SPDX-License-Identifier: MIT
/*
 * The file is written in full when it is made, so that a record changes no metadata and costs one
 * block and one flush. It is emptied in place, by a new mark in its header.
 */
#include "saved/journal.h"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "saved/entry.h"
#include "saved/files.h"

/* 255 records share the cost of a checkpoint. */
#define USUAL_SIZE (1u << 20)
/* On a small disk it takes no more than this part of the free space. */
#define FREE_SPACE_DIVISOR 16
/* More than the module can hold, and so more than any one record. */
#define SIZE_LIMIT (256u << 20)
#define TEMPORARY ENTRY_TEMPORARY_PREFIX "0"

void journal_free(struct journal *journal)
{
	batch_free(&journal->contents.changes);
	*journal = (struct journal){ .directory = journal->directory, .is_kept = journal->is_kept };
}

static void remember_file(struct journal *journal, const struct buffer *bytes)
{
	journal->state = JOURNAL_PRESENT;
	journal->file_size = bytes->len;
	memcpy(journal->header, buffer_string(bytes),
	       bytes->len < JOURNAL_HEADER_SIZE ? bytes->len : JOURNAL_HEADER_SIZE);
	if (journal->contents.last)
		memcpy(journal->last_head, bytes->data + journal->contents.last,
		       JOURNAL_RECORD_HEAD_SIZE);
}

int journal_load(struct journal *journal, struct diag *diag)
{
	struct directory *directory = journal->directory;
	char *path = xasprintf("%s/" JOURNAL_FILE, directory->path);
	const char *fault = NULL;
	struct buffer bytes = {};
	int error = -ENOENT;

	journal_free(journal);
	if (directory->fd >= 0)
		error = entry_read(directory, JOURNAL_FILE, SIZE_LIMIT, &bytes, &fault);
	if (!error && journal_parse(&journal->contents, bytes.data, bytes.len, path, diag)) {
		remember_file(journal, &bytes);
	} else if (!error || error == -EBADMSG) {
		entry_report(directory, JOURNAL_FILE, fault ?: "a later version wrote it", diag);
		journal->state = JOURNAL_UNUSABLE;
	}
	buffer_free(&bytes);
	free(path);
	return !error || error == -ENOENT || error == -EBADMSG ?
		       0 :
		       directory_fail(directory, error, "read");
}

static bool holds_at(int fd, const char *expected, size_t size, size_t offset)
{
	char found[JOURNAL_HEADER_SIZE] = "";

	return pread(fd, found, size, (off_t)offset) >= 0 && !memcmp(found, expected, size);
}

/*
 * Sets @fd to a descriptor for writing, or to why there is none. Returns false if the file is not
 * as it was left.
 */
static bool open_unchanged(const struct journal *journal, int *fd)
{
	size_t last = journal->contents.last;
	struct stat status;
	const char *fault;
	bool same;
	int found;

	found = entry_open(journal->directory, JOURNAL_FILE, O_RDWR, SIZE_LIMIT, &status, &fault);
	*fd = found;
	if (found < 0 && found != -ENOENT)
		found = entry_open(journal->directory, JOURNAL_FILE, O_RDONLY, SIZE_LIMIT, &status,
				   &fault);

	if (journal->state == JOURNAL_PRESENT)
		same = found >= 0 && status.st_size == (off_t)journal->file_size &&
		       holds_at(found, journal->header, JOURNAL_HEADER_SIZE, 0) &&
		       (!last ||
			holds_at(found, journal->last_head, JOURNAL_RECORD_HEAD_SIZE, last));
	else
		same = (found == -ENOENT) == (journal->state == JOURNAL_ABSENT);

	if (found >= 0 && (found != *fd || !same))
		close(found);
	return same;
}

static int write_header(struct journal *journal, int fd, uint64_t mark)
{
	struct buffer header = {};
	int error;

	journal_format_header(&header, mark, journal->contents.size);
	error = fd < 0 ? fd : entry_write_at(fd, header.data, header.len, 0);
	if (!error)
		memcpy(journal->header, header.data, header.len);
	buffer_free(&header);
	return error;
}

static int start_afresh(struct journal *journal, int fd)
{
	struct journal_contents *contents = &journal->contents;
	uint64_t mark = journal_next_mark(contents->mark);
	int error = write_header(journal, fd, mark) ?: fdatasync(fd) ? -errno : 0;

	if (error) {
		/* The disk may have either mark now. */
		contents->size = 0;
		return error;
	}
	batch_free(&contents->changes);
	journal->is_partly_applied = false;
	*contents = (struct journal_contents){ .mark = mark,
					       .size = contents->size,
					       .end = JOURNAL_BLOCK };
	return 0;
}

static int discard(struct journal *journal)
{
	struct directory *directory = journal->directory;
	int error = journal->contents.is_damaged ?
			    entry_set_aside(directory, JOURNAL_FILE, "was damaged", "") :
			    entry_remove(directory, JOURNAL_FILE);

	if (error)
		return error;
	journal_free(journal);
	return directory_sync(directory);
}

static size_t wanted_size(const struct journal *journal)
{
	struct statvfs disk;
	uint64_t share;

	if (!journal->is_kept)
		return 0;
	/* ramfs counts no blocks. */
	if (fstatvfs(journal->directory->fd, &disk) || !disk.f_blocks)
		return USUAL_SIZE;
	share = (uint64_t)disk.f_bavail * disk.f_frsize / FREE_SPACE_DIVISOR;
	return share < USUAL_SIZE ? share / JOURNAL_BLOCK * JOURNAL_BLOCK : USUAL_SIZE;
}

/*
 * An earlier propd may have died before it synced its last record or the file's name. A power cut
 * among the renames would then leave half of a transaction, and no record of the rest.
 */
static int sync_inherited(struct journal *journal)
{
	struct directory *directory = journal->directory;
	struct batch *changes = &journal->contents.changes;
	int error;

	if (journal->is_settled || !changes->count)
		return 0;
	/* directory_sync() would forget a failed sync, whose files must be written again. */
	error = entry_sync(directory, ".") ?: entry_sync(directory, JOURNAL_FILE);
	batch_note_all(changes, error, "sync the journal in");
	return error ? batch_result(changes, directory) : 0;
}

/* The changes stay, each with its result, unless all reach their files. */
static int checkpoint(struct journal *journal, int fd)
{
	struct journal_contents *contents = &journal->contents;
	int error;

	if (journal->state != JOURNAL_PRESENT)
		return 0;
	journal->is_partly_applied = contents->changes.count;
	error = sync_inherited(journal);
	if (!error)
		error = files_commit(journal->directory, &contents->changes, true);
	if (error)
		return error;

	/* One that was made on a full disk would cost a checkpoint every few sets, for ever. */
	if (!journal->is_kept || contents->size <= wanted_size(journal) / 2 ||
	    contents->size > USUAL_SIZE)
		error = discard(journal);
	else if (contents->last)
		error = start_afresh(journal, fd);
	return error ? directory_fail(journal->directory, error, "empty the journal in") : 0;
}

int journal_checkpoint(struct journal *journal)
{
	int error, fd;

	if (journal->directory->fd < 0)
		return 0;
	if (!open_unchanged(journal, &fd))
		return directory_fail(journal->directory, -ESTALE, "follow the journal in");
	error = checkpoint(journal, fd);
	if (fd >= 0)
		close(fd);
	return error;
}

static void pad(struct buffer *bytes, size_t size)
{
	memset(buffer_reserve(bytes, size - bytes->len), 0, size - bytes->len);
	buffer_set_len(bytes, size);
}

static int write_file(struct journal *journal, const struct buffer *bytes)
{
	struct directory *directory = journal->directory;
	int fd = entry_create(directory, TEMPORARY, bytes->data, bytes->len), error;

	if (fd < 0)
		return fd;
	error = fsync(fd) ? -errno : 0;
	if (close(fd) && !error)
		error = -errno;
	if (!error && journal->state == JOURNAL_UNUSABLE)
		error = entry_set_aside(directory, JOURNAL_FILE, "was unusable and in the way", "");
	error = error ?: entry_replace(directory, TEMPORARY, JOURNAL_FILE);
	if (error)
		entry_remove(directory, TEMPORARY);
	return error ?: directory_sync(directory);
}

/* Writes a new journal, with @record and what the last checkpoint could not move out. */
static int create(struct journal *journal, const struct batch *record)
{
	struct journal_contents fresh = { .mark = journal_next_mark(journal->contents.mark),
					  .size = wanted_size(journal),
					  .last = JOURNAL_BLOCK };
	struct buffer first = {}, bytes = {};
	int error;

	array_for_each(change, &journal->contents.changes)
		if (change->error)
			batch_copy(&fresh.changes, change);
	array_for_each(change, record)
		batch_copy(&fresh.changes, change);
	journal_format_record(&first, fresh.mark, &fresh.changes);
	fresh.end = JOURNAL_BLOCK + journal_whole_blocks(first.len);
	if (fresh.size < fresh.end)
		fresh.size = JOURNAL_BLOCK + first.len;

	journal_format_header(&bytes, fresh.mark, fresh.size);
	pad(&bytes, JOURNAL_BLOCK);
	buffer_add(&bytes, first.data, first.len);
	pad(&bytes, fresh.size);

	error = write_file(journal, &bytes);
	batch_free(error ? &fresh.changes : &journal->contents.changes);
	if (!error) {
		journal->contents = fresh;
		remember_file(journal, &bytes);
	}
	buffer_free(&first);
	buffer_free(&bytes);
	return error;
}

/* Returns -EFBIG, with nothing done, if there is no room. */
static int append(struct journal *journal, int fd, const struct batch *record)
{
	struct journal_contents *contents = &journal->contents;
	struct buffer bytes = {};
	int error = 0;

	journal_format_record(&bytes, contents->mark, record);
	if (contents->end + bytes.len > contents->size)
		error = -EFBIG;
	/* An earlier propd may have died before it synced the header or the file's name. */
	else if (!journal->is_settled)
		error = write_header(journal, fd, contents->mark) ?:
				directory_sync(journal->directory);
	if (!error)
		error = fd < 0 ? fd :
				 entry_write_at(fd, bytes.data, bytes.len, (off_t)contents->end);
	if (!error && fdatasync(fd))
		error = -errno;

	if (!error) {
		memcpy(journal->last_head, bytes.data, JOURNAL_RECORD_HEAD_SIZE);
		contents->last = contents->end;
		contents->end += journal_whole_blocks(bytes.len);
		array_for_each(change, record)
			batch_copy(&contents->changes, change);
	}
	buffer_free(&bytes);
	return error;
}

/*
 * Fills @record with the changes that the disk does not hold already. Returns whether any would
 * make a new file.
 */
static bool plan_record(struct journal *journal, struct batch *batch, struct batch *record)
{
	struct directory *directory = journal->directory;
	bool is_known = journal->state == JOURNAL_ABSENT || journal->is_settled;
	bool relies_on_files = false, makes_file = false;

	array_for_each(change, batch) {
		const struct batch_change *recorded =
			batch_find(&journal->contents.changes, change->name);
		bool repeats = recorded && batch_same_value(recorded->value, change->value);
		struct file_state file = { .fingerprint = recorded ? recorded->base : 0 };

		/* A new value needs a record whatever the file holds, and an edit will still show. */
		if (!recorded || repeats || journal->is_partly_applied)
			file = files_examine(directory, change);
		change->base = file.fingerprint;
		if (change->value && !spelling_fits(directory, change->name))
			batch_note(change, -ENAMETOOLONG, "name a file in");
		if (change->error || (is_known && repeats && recorded->base == change->base))
			continue;

		if (is_known && file.agrees && !recorded) {
			batch_note(change,
				   change->value ? entry_sync(directory, file.name.text) : 0,
				   "sync a file in");
			relies_on_files = true;
		} else {
			batch_copy(record, change);
			makes_file |= change->value && change->base == BATCH_NO_FILE;
		}
	}
	if (relies_on_files)
		batch_note_all(batch, directory_sync(directory), "sync");
	return makes_file;
}

static int write_record(struct journal *journal, int fd, struct batch *record)
{
	int error = append(journal, fd, record);

	if (error != -EFBIG)
		return error;
	if (journal->state == JOURNAL_PRESENT) {
		checkpoint(journal, fd);
		array_for_each(change, record)
			change->base = files_examine(journal->directory, change).fingerprint;
		error = append(journal, fd, record);
	}
	return error == -EFBIG ? create(journal, record) : error;
}

/* A change has not arrived until its file is in place. */
static void pass_through(struct journal *journal, struct batch *batch)
{
	checkpoint(journal, -EBADF);
	array_for_each(change, batch) {
		const struct batch_change *left =
			batch_find(&journal->contents.changes, change->name);

		if (left)
			batch_note(change, left->error, left->action);
	}
}

static int commit(struct journal *journal, int fd, struct batch *batch, struct batch *record)
{
	struct directory *directory = journal->directory;
	bool is_needed = batch->atomic || journal->state != JOURNAL_ABSENT;
	bool makes_file;
	int error;

	if (!is_needed && !journal->is_kept && !directory->traits.is_fat)
		return files_commit(directory, batch, false);

	makes_file = plan_record(journal, batch, record);
	error = batch->atomic ? batch_result(batch, directory) : 0;
	if (error)
		return error;
	if (!is_needed && !journal->is_kept && !makes_file)
		return files_commit(directory, batch, false);

	if (record->count) {
		error = write_record(journal, fd, record);
		journal->is_settled = !error;
		/* A full disk has no room for a journal, but a delete or a small file may do. */
		if (error == -ENOSPC && !is_needed)
			return files_commit(directory, batch, false);
		batch_note_all(batch, error, "write to");
	}
	if (!journal->is_kept)
		pass_through(journal, batch);
	return batch_result(batch, directory);
}

int journal_commit(struct journal *journal, struct batch *batch)
{
	struct batch record = {};
	int error, fd;

	if (!open_unchanged(journal, &fd))
		return directory_fail(journal->directory, -ESTALE, "follow the journal in");
	error = commit(journal, fd, batch, &record);
	if (fd >= 0)
		close(fd);
	batch_free(&record);
	return error;
}
