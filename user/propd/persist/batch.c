// SPDX-License-Identifier: MIT
/* Write temporary files, sync them, rename them, sync the directory: always in that order. */
#include "propd/persist/batch.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "propd/persist/entry.h"

/*
 * Up to this many files are synced one by one. For more, one syncfs() is far cheaper, though it
 * also waits for whatever else is being written to that file system.
 */
#define GROUP_SIZE 16

struct temporary_name {
	char text[sizeof(ENTRY_TEMPORARY_PREFIX) + 20];
};

void batch_add(struct batch *batch, const char *name, const char *value, uint64_t serial)
{
	struct map_entry *position = map_entry(&batch->positions, name);
	struct batch_change *change;

	if (!position->value) {
		*array_push(batch) = (struct batch_change){ .name = position->key, .fd = -1 };
		position->value = xcalloc(1, sizeof(size_t));
		*(size_t *)position->value = batch->count - 1;
	}
	change = &batch->items[*(size_t *)position->value];
	free(change->value);
	change->value = value ? xstrdup(value) : NULL;
	change->serial = serial;
	batch->value_bytes += value ? strlen(value) : 0;
}

void batch_free(struct batch *batch)
{
	array_for_each(change, batch)
		free(change->value);
	free(batch->items);
	map_free(&batch->positions, free);
	*batch = (struct batch){};
}

/* Numbered, because a property's name may leave no room for a suffix. */
static struct temporary_name temporary_name(const struct batch *batch,
					    const struct batch_change *change)
{
	struct temporary_name name;

	snprintf(name.text, sizeof(name.text), ENTRY_TEMPORARY_PREFIX "%td", change - batch->items);
	return name;
}

static void note_result(struct batch_change *change, int error, const char *action)
{
	if (error && !change->error) {
		change->error = error;
		change->action = action;
	}
}

static void examine_old_file(struct batch_change *change, const struct directory *directory)
{
	struct buffer old = {};
	const char *fault;
	int error = entry_read_value(directory, change->name, &old, &fault);

	change->unusable = error == -EBADMSG;
	if (error == -ENOENT)
		change->unchanged = !change->value;
	else if (!error)
		change->unchanged = change->value && !directory->sync_failed &&
				    !strcmp(buffer_string(&old), change->value);
	else if (!change->unusable)
		note_result(change, error, "read");
	buffer_free(&old);
}

static int write_temporary(struct batch_change *change, int directory_fd, const char *name)
{
	const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
	const char *at = change->value;
	size_t left = strlen(at);

	change->fd = openat(directory_fd, name, flags, 0600);
	if (change->fd < 0 && errno == EEXIST && !unlinkat(directory_fd, name, 0))
		change->fd = openat(directory_fd, name, flags, 0600);
	if (change->fd < 0)
		return -errno;

	change->has_temporary = true;
	while (left) {
		ssize_t len = write(change->fd, at, left);

		if (len <= 0)
			return len ? -errno : -EIO;
		at += len;
		left -= len;
	}
	return 0;
}

static void write_group(struct batch *batch, size_t first, const struct directory *directory,
			bool sync_each)
{
	size_t end = first + GROUP_SIZE < batch->count ? first + GROUP_SIZE : batch->count;
	struct batch_change *change;

	for (change = &batch->items[first]; change < &batch->items[end]; change++) {
		struct temporary_name name = temporary_name(batch, change);

		examine_old_file(change, directory);
		if (change->error || change->unchanged || !change->value)
			continue;
		note_result(change, write_temporary(change, directory->fd, name.text), "write to");
		/* With all under way, the first fsync() commits the journal for the rest too. */
		if (sync_each && batch->count > 1 && !change->error)
			sync_file_range(change->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
	}
	for (change = &batch->items[first]; change < &batch->items[end]; change++) {
		if (change->fd < 0)
			continue;
		if (sync_each && !change->error && fsync(change->fd))
			note_result(change, -errno, "sync a file in");
		if (close(change->fd))
			note_result(change, -errno, "write to");
	}
}

/* Elsewhere, as on FUSE, syncfs() may return before the data is safe. */
static bool has_reliable_syncfs(int fd)
{
	static const uint32_t types[] = { EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,
					  F2FS_SUPER_MAGIC };
	struct statfs status;

	if (fstatfs(fd, &status))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if ((uint32_t)status.f_type == types[i])
			return true;
	return false;
}

static void sync_temporaries(struct batch *batch, int directory_fd)
{
	bool any = false;
	int error;

	array_for_each(change, batch)
		any |= change->has_temporary;
	if (!any)
		return;

	/* Without a journal, ext4's syncfs() writes inodes after it has flushed the disk's cache. */
	error = syncfs(directory_fd) || fsync(directory_fd) ? -errno : 0;
	array_for_each(change, batch)
		if (change->has_temporary)
			note_result(change, error, "sync the files in");
}

static void publish(struct batch_change *change, const struct directory *directory,
		    const char *temporary)
{
	int fd = directory->fd;

	if (!change->error && change->unusable)
		note_result(change, entry_set_aside(directory, change->name),
			    "move an unusable file aside in");
	if (!change->error && !change->unchanged) {
		if (change->value && renameat(fd, temporary, fd, change->name))
			note_result(change, -errno, "rename a file in");
		if (!change->value && !change->unusable && unlinkat(fd, change->name, 0))
			note_result(change, -errno, "remove a file from");
	}
	if (change->error && change->has_temporary)
		unlinkat(fd, temporary, 0);
}

int batch_commit(struct batch *batch, struct directory *directory)
{
	bool sync_each = batch->count <= GROUP_SIZE || !has_reliable_syncfs(directory->fd);
	bool any_published = false;
	int error;

	for (size_t first = 0; first < batch->count; first += GROUP_SIZE)
		write_group(batch, first, directory, sync_each);
	if (!sync_each)
		sync_temporaries(batch, directory->fd);

	array_for_each(change, batch) {
		publish(change, directory, temporary_name(batch, change).text);
		any_published |= !change->error;
	}
	/* Also if nothing changed: an earlier propd may have died between a rename and this. */
	error = any_published ? directory_sync(directory) : 0;

	array_for_each(change, batch)
		note_result(change, error, "sync");
	array_for_each(change, batch)
		if (change->error)
			return directory_fail(directory, change->error, change->action);
	return 0;
}
