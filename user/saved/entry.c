// SPDX-License-Identifier: MIT
#include "saved/entry.h"

#include <common/syntax.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "saved/spelling.h"

#define REJECTED_MAX 1000

/* Whoever may change a file could set its property, whatever the ACL and SELinux say. */
static const char *find_sharing(const struct directory *directory, const struct stat *status)
{
	if (directory->is_foreign && directory->traits.is_fat)
		return NULL;
	if (status->st_uid != geteuid() && (!directory->is_foreign || status->st_uid))
		return "it belongs to another user";
	return status->st_mode & 0022 ? "its group or others may write it" : NULL;
}

static const char *find_fault(const struct directory *directory, const struct stat *status,
			      size_t size_max)
{
	if (S_ISLNK(status->st_mode))
		return "it is a symbolic link";
	if (!S_ISREG(status->st_mode))
		return "it is not a regular file";
	if (status->st_nlink != 1)
		return "it has another hard link";
	return find_sharing(directory, status)		 ?:
		       status->st_size > (off_t)size_max ? "it is too long" :
							   NULL;
}

static int blame(int error, const char **fault)
{
	if (error == ENOENT || error == ENAMETOOLONG || error == ENOMEM || error == EMFILE ||
	    error == ENFILE)
		return -error;
	*fault = strerror(error);
	return -EBADMSG;
}

int entry_open(const struct directory *directory, const char *file, int access, size_t size_max,
	       struct stat *status, const char **fault)
{
	int flags = access | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY, fd;

	/* Look first, because merely opening a device can act on it. */
	if (fstatat(directory->fd, file, status, AT_SYMLINK_NOFOLLOW))
		return blame(errno, fault);
	*fault = find_fault(directory, status, size_max);
	if (*fault)
		return -EBADMSG;

	fd = openat(directory->fd, file, flags | (status->st_uid == geteuid() ? O_NOATIME : 0));
	if (fd < 0)
		return access == O_RDONLY ? blame(errno, fault) : -errno;
	*fault = fstat(fd, status) ? strerror(errno) : find_fault(directory, status, size_max);
	if (!*fault)
		return fd;
	close(fd);
	return -EBADMSG;
}

int entry_read(const struct directory *directory, const char *file, size_t size_max,
	       struct buffer *bytes, const char **fault)
{
	struct stat status;
	int fd = entry_open(directory, file, O_RDONLY, size_max, &status, fault), error = 0;
	ssize_t len;

	if (fd < 0)
		return fd;
	buffer_set_len(bytes, 0);
	len = read(fd, buffer_reserve(bytes, status.st_size + 1), status.st_size + 1);
	if (len < 0) {
		error = blame(errno, fault);
	} else if (len != status.st_size) {
		*fault = "it could not be read whole";
		error = -EBADMSG;
	} else {
		buffer_set_len(bytes, len);
	}
	close(fd);
	return error;
}

int entry_read_value(const struct directory *directory, const char *file, struct buffer *value,
		     const char **fault)
{
	int error = entry_read(directory, file, SYSPROPS_VALUE_MAX, value, fault);

	if (error || !sysprops_check_value(value->data, value->len))
		return error;
	*fault = "it is not UTF-8 text";
	return -EBADMSG;
}

int entry_write_at(int fd, const void *bytes, size_t size, off_t offset)
{
	for (size_t done = 0; done < size;) {
		ssize_t len =
			pwrite(fd, (const char *)bytes + done, size - done, offset + (off_t)done);

		if (len <= 0)
			return len ? -errno : -EIO;
		done += len;
	}
	return 0;
}

static int label(const struct directory *directory, int fd)
{
	return directory->label ? directory->label(directory, fd) : 0;
}

int entry_create(const struct directory *directory, const char *file, const void *bytes,
		 size_t size)
{
	const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
	int fd = openat(directory->fd, file, flags, 0600), error;
	struct stat status;

	if (fd < 0 && errno == EEXIST && !unlinkat(directory->fd, file, 0))
		fd = openat(directory->fd, file, flags, 0600);
	if (fd < 0)
		return -errno;

	if (fstat(fd, &status))
		error = -errno;
	else if (find_sharing(directory, &status))
		error = -DIRECTORY_E_SHARED;
	else
		error = label(directory, fd) ?: entry_write_at(fd, bytes, size, 0);
	if (!error)
		return fd;
	close(fd);
	unlinkat(directory->fd, file, 0);
	return error;
}

static int open_plainly(const struct directory *directory, const char *file)
{
	return openat(directory->fd, file, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
}

int entry_sync(const struct directory *directory, const char *file)
{
	int fd = open_plainly(directory, file), error = fd < 0 || fsync(fd) ? -errno : 0;

	if (fd >= 0)
		close(fd);
	return error;
}

/*
 * FAT points the old name at the new data only when the file is synced. The temporary name must be
 * off the disk by then, or clearing it away after a power cut would free that data. Until then the
 * old file stays open, so that its own data is not freed.
 */
int entry_replace(struct directory *directory, const char *temporary, const char *file)
{
	int old = directory->traits.is_fat ? open_plainly(directory, file) : -1;
	int error = renameat(directory->fd, temporary, directory->fd, file) ? -errno : 0;

	if (!error)
		spelling_note_move(directory, temporary, file);
	if (!error && directory->traits.is_fat)
		error = directory_sync(directory) ?: entry_sync(directory, file);
	if (old >= 0)
		close(old);
	return error;
}

int entry_remove(struct directory *directory, const char *file)
{
	if (unlinkat(directory->fd, file, 0))
		return -errno;
	spelling_note_move(directory, file, NULL);
	return 0;
}

/* Returns -EEXIST if @shelf is not a directory, or holds that name already. */
static int move_to(const struct directory *directory, const char *name, const char *shelf)
{
	int from = directory->fd, error, to;
	struct stat status;

	if (mkdirat(from, shelf, 0700) && errno != EEXIST)
		return -errno;
	to = openat(from, shelf, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (to < 0)
		return errno == ENOTDIR || errno == ELOOP ? -EEXIST : -errno;

	/* Not every file system has RENAME_NOREPLACE. */
	if (!fstatat(to, name, &status, AT_SYMLINK_NOFOLLOW))
		error = -EEXIST;
	else
		error = errno == ENOENT ? label(directory, to) : -errno;
	if (!error && (renameat(from, name, to, name) || fsync(to)))
		error = -errno;
	close(to);
	return error;
}

int entry_set_aside(struct directory *directory, const char *file, const char *why,
		    const char *advice)
{
	char shelf[sizeof(ENTRY_REJECTED_PREFIX) + 10];
	int error = -EEXIST;

	/* The name may be as long as a file's can be, so the number goes on a directory. */
	for (unsigned int number = 1; error == -EEXIST && number <= REJECTED_MAX; number++) {
		snprintf(shelf, sizeof(shelf), ENTRY_REJECTED_PREFIX "%u", number);
		error = move_to(directory, file, shelf);
	}
	if (error)
		return error;
	spelling_note_move(directory, file, NULL);
	diag_warning(directory->diag, place_at(NULL, 0), "%s/%s %s, so it is now in %s/%s%s",
		     directory->path, file, why, directory->path, shelf, advice);
	return 0;
}

void entry_say(const struct directory *directory, const char *file, struct diag *diag,
	       enum diag_level level, const char *format, ...)
{
	char *path = xasprintf("%s/%s", directory->path, file), *text;
	va_list args;

	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	diag_report(diag, level, place_at(path, 0), "%s", text);
	free(text);
	free(path);
}

void entry_report(const struct directory *directory, const char *file, const char *fault,
		  struct diag *diag)
{
	entry_say(directory, file, diag, DIAG_ERROR, "not loaded, and left alone: %s", fault);
}
