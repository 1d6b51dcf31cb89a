// SPDX-License-Identifier: MIT
#include "propd/persist/erased.h"

#include <fcntl.h>
#include <unistd.h>

#include "parse/file.h"
#include "propd/core/log.h"

/* Users can delete any number of names that were never set. */
#define LIST_SIZE_MAX (256 << 10)

/* Names follow it, each ended by a NUL. */
struct header {
	uint64_t store_id;
	struct directory_id directory;
};

static char *list_path(const struct propd *propd)
{
	return xasprintf("%s/erased", propd->config.run_dir);
}

/* Returns NULL, or why @bytes are not there. Part of a name would stand for another property. */
static const char *write_whole(int fd, const void *bytes, size_t size)
{
	off_t end = lseek(fd, 0, SEEK_END);
	ssize_t len = end > LIST_SIZE_MAX ? 0 : write(fd, bytes, size);

	if (len == (ssize_t)size)
		return NULL;
	return len < 0 || ftruncate(fd, end) ? strerror(errno) : "the list is full";
}

static void append(const struct propd *propd, int flags, const void *bytes, size_t size)
{
	static bool warned;
	char *path = list_path(propd);
	int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | flags, 0600);
	const char *fault = fd < 0 ? strerror(errno) : write_whole(fd, bytes, size);

	if (fault && !warned) {
		log_warning("%s: %s; a later mount over %s could undo deletes", path, fault,
			    propd->config.persist_dir);
		warned = true;
	}
	if (fd >= 0)
		close(fd);
	free(path);
}

void erased_remember(const struct propd *propd, const struct batch *batch)
{
	struct buffer names = {};

	array_for_each(change, batch)
		if (!change->value && !change->error)
			buffer_add(&names, change->name, strlen(change->name) + 1);
	if (names.len)
		append(propd, 0, names.data, names.len);
	buffer_free(&names);
}

void erased_carry_over(const struct propd *propd, const struct directory_id *id,
		       void (*erase_again)(const char *name, void *cookie), void *cookie)
{
	struct header header = { propd->store_id, *id }, old = {};
	struct diag diag = { .report = diag_to_log };
	char *path = list_path(propd);
	struct buffer list = {};

	if (!file_read(path, FILE_OPTIONAL | FILE_TRUSTED, &list, NULL, &diag) &&
	    list.len >= sizeof(old))
		memcpy(&old, list.data, sizeof(old));

	if (old.store_id != header.store_id || !directory_id_equal(&old.directory, id)) {
		for (size_t at = sizeof(old); old.store_id == header.store_id && at < list.len;
		     at += strlen(list.data + at) + 1)
			erase_again(list.data + at, cookie);
		append(propd, O_CREAT | O_TRUNC, &header, sizeof(header));
	}
	buffer_free(&list);
	free(path);
}
