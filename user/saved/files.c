// SPDX-License-Identifier: MIT
/* Write temporary files, sync them, rename them, sync the directory: always in that order. */
#include "saved/files.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "saved/entry.h"
#include "util/crc32.h"

/*
 * Up to this many files are synced one by one. For more, one syncfs() is far cheaper, though it
 * also waits for whatever else is being written to that file system.
 */
#define GROUP_SIZE 16

/* One change on its way to its file. */
struct step {
	struct batch_change *change;
	struct file_state old;
	/* Numbered, because a property's name may leave no room for a suffix. */
	char temporary[sizeof(ENTRY_TEMPORARY_PREFIX) + 20];
	bool has_temporary;
	int fd;
};

struct file_state files_examine(struct directory *directory, struct batch_change *change)
{
	struct file_state state = { .fingerprint = BATCH_NO_FILE };
	struct buffer bytes = {};
	const char *fault;
	int error = spelling_locate(directory, change->name, &state.name);

	if (!error)
		error = entry_read_value(directory, state.name.text, &bytes, &fault);
	state.is_unusable = error == -EBADMSG;
	if (!error || state.is_unusable)
		state.fingerprint = crc32_add(0, bytes.data, bytes.len) ?: 1;

	if (!error) {
		state.is_empty = !bytes.len;
		state.has_the_value = batch_same_value(buffer_string(&bytes), change->value);
		state.agrees = state.has_the_value && !directory->sync_failed;
	} else if (error == -ENOENT || (error == -ENAMETOOLONG && !change->value)) {
		state.agrees = !change->value;
	} else if (!state.is_unusable) {
		batch_note(change, error, error == -ENAMETOOLONG ? "name a file in" : "read");
	}
	buffer_free(&bytes);
	return state;
}

static void write_temporary(struct directory *directory, struct step *step)
{
	const char *value = step->change->value;

	step->fd = entry_create(directory, step->temporary, value, strlen(value));
	step->has_temporary = step->fd >= 0;
	batch_note(step->change, step->has_temporary ? 0 : step->fd, "write to");
}

static void write_group(struct directory *directory, struct step *steps, size_t count,
			bool sync_each)
{
	for (struct step *step = steps; step < steps + count; step++) {
		step->old = files_examine(directory, step->change);
		if (step->change->error || step->old.agrees || !step->change->value)
			continue;
		write_temporary(directory, step);
		/* With all under way, the first fsync() commits ext4's journal for the rest too. */
		if (sync_each && count > 1 && step->has_temporary)
			sync_file_range(step->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
	}
	for (struct step *step = steps; step < steps + count; step++) {
		int error = 0;

		if (sync_each && step->has_temporary)
			error = fsync(step->fd) ? -errno : 0;
		/* Whoever wrote the file may not have synced it. */
		else if (sync_each && step->old.agrees && step->change->value)
			error = entry_sync(directory, step->old.name.text);
		batch_note(step->change, error, "sync a file in");
		if (step->has_temporary && close(step->fd))
			batch_note(step->change, -errno, "write to");
	}
}

static void sync_all_files(struct directory *directory, struct batch *batch)
{
	bool any = false;
	int error;

	array_for_each(change, batch)
		any |= change->value && !change->error;
	if (!any)
		return;

	/* Without a journal, ext4's syncfs() writes inodes after it has flushed the disk's cache. */
	error = syncfs(directory->fd) || fsync(directory->fd) ? -errno : 0;
	array_for_each(change, batch)
		if (change->value)
			batch_note(change, error, "sync the files in");
}

/* Moves aside what is not propd's to overwrite. */
static int clear_the_way(struct directory *directory, const struct step *step, bool from_journal)
{
	static const char advice[] = "; to give it effect, use setprop or 'propctl saved'";
	const struct file_state *old = &step->old;

	if (old->is_unusable)
		return entry_set_aside(directory, old->name.text, "was unusable and in the way",
				       "");
	if (!from_journal || old->has_the_value || old->fingerprint == step->change->base)
		return 0;
	if (old->fingerprint != BATCH_NO_FILE && !old->is_empty)
		return entry_set_aside(directory, old->name.text,
				       "was edited while the journal had a change for it", advice);
	if (!step->change->value)
		return 0;
	/* FAT may have emptied a new file by itself, in a power cut. */
	entry_say(
		directory, old->name.text, directory->diag,
		old->is_empty && directory->traits.is_fat ? DIAG_NOTE : DIAG_WARNING,
		"was removed or emptied, but gets the journal's value; 'setprop --delete' gets rid of that");
	return 0;
}

static int put_in_place(struct directory *directory, const struct step *step)
{
	const char *name = step->change->name;
	struct file_name file = step->old.name;
	int error = 0;

	/* A name of this batch that differs in case may have taken the place. */
	if (step->old.fingerprint == BATCH_NO_FILE)
		error = spelling_locate(directory, name, &file);
	if (error && error != -ENOENT)
		return error;

	error = entry_replace(directory, step->temporary, file.text);
	if (error != -EINVAL && error != -ENAMETOOLONG)
		return error;
	if (!spelling_escape(name, &file))
		return -ENAMETOOLONG;
	return entry_replace(directory, step->temporary, file.text);
}

/* The name may have a file in each spelling, if the directory was copied from elsewhere. */
static int erase(struct directory *directory, const char *name)
{
	struct file_name file;
	int error;

	while (!(error = spelling_locate(directory, name, &file))) {
		error = entry_remove(directory, file.text);
		if (error)
			return error;
	}
	return error == -ENOENT || error == -ENAMETOOLONG ? 0 : error;
}

static void publish(struct directory *directory, const struct step *step, bool from_journal)
{
	struct batch_change *change = step->change;

	if (step->old.agrees)
		return;
	if (!change->error)
		batch_note(change, clear_the_way(directory, step, from_journal),
			   "move a file aside in");
	if (!change->error && change->value)
		batch_note(change, put_in_place(directory, step), "rename a file in");
	else if (!change->error)
		batch_note(change, erase(directory, change->name), "remove a file from");
	if (change->error && step->has_temporary)
		entry_remove(directory, step->temporary);
}

int files_commit(struct directory *directory, struct batch *batch, bool from_journal)
{
	bool sync_each = batch->count <= GROUP_SIZE || !directory->traits.has_reliable_syncfs;
	struct step *steps = xcalloc(batch->count, sizeof(*steps));
	bool any_published = false;

	for (size_t i = 0; i < batch->count; i++) {
		steps[i].change = &batch->items[i];
		steps[i].change->error = 0;
		snprintf(steps[i].temporary, sizeof(steps->temporary), ENTRY_TEMPORARY_PREFIX "%zu",
			 i);
	}
	for (size_t first = 0, left = batch->count; first < batch->count;
	     first += GROUP_SIZE, left -= GROUP_SIZE)
		write_group(directory, steps + first, left < GROUP_SIZE ? left : GROUP_SIZE,
			    sync_each);
	if (!sync_each)
		sync_all_files(directory, batch);

	for (size_t i = 0; i < batch->count; i++) {
		publish(directory, &steps[i], from_journal);
		any_published |= !steps[i].change->error;
	}
	free(steps);

	/* Also if nothing changed: an earlier propd may have died between a rename and this. */
	if (any_published)
		batch_note_all(batch, directory_sync(directory), "sync");
	return batch_result(batch, directory);
}
