// SPDX-License-Identifier: MIT
#include "propd/persist/entry.h"

#include <common/syntax.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "propd/core/log.h"

#define REJECTED_MAX 1000

static const char *find_fault(const struct stat *status, size_t size_max)
{
	if (S_ISLNK(status->st_mode))
		return "it is a symbolic link";
	if (!S_ISREG(status->st_mode))
		return "it is not a regular file";
	if (status->st_nlink != 1)
		return "it has another hard link";
	if (status->st_uid != geteuid())
		return "it belongs to another user";
	if (status->st_mode & 0022)
		return "its group or others may write it";
	return status->st_size > (off_t)size_max ? "it is too long" : NULL;
}

static int blame(int error, const char **fault)
{
	if (error == ENOENT || error == ENAMETOOLONG || error == ENOMEM || error == EMFILE ||
	    error == ENFILE)
		return -error;
	*fault = strerror(error);
	return -EBADMSG;
}

static int read_open_file(int fd, size_t size_max, struct buffer *bytes, const char **fault)
{
	struct stat status;
	ssize_t len;

	if (fstat(fd, &status))
		return blame(errno, fault);
	*fault = find_fault(&status, size_max);
	if (*fault)
		return -EBADMSG;

	len = read(fd, buffer_reserve(bytes, status.st_size + 1), status.st_size + 1);
	if (len < 0)
		return blame(errno, fault);
	buffer_set_len(bytes, len);
	*fault = len == status.st_size ? NULL : "it could not be read whole";
	return *fault ? -EBADMSG : 0;
}

int entry_read(const struct directory *directory, const char *name, size_t size_max,
	       struct buffer *bytes, const char **fault)
{
	struct stat status;
	int error, fd;

	/* Look first, because merely opening a device can act on it. */
	if (fstatat(directory->fd, name, &status, AT_SYMLINK_NOFOLLOW))
		return blame(errno, fault);
	*fault = find_fault(&status, size_max);
	if (*fault)
		return -EBADMSG;

	fd = openat(directory->fd, name,
		    O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_NOATIME);
	if (fd < 0)
		return blame(errno, fault);
	buffer_set_len(bytes, 0);
	error = read_open_file(fd, size_max, bytes, fault);
	close(fd);
	return error;
}

int entry_read_value(const struct directory *directory, const char *name, struct buffer *value,
		     const char **fault)
{
	int error = entry_read(directory, name, SYSPROPS_VALUE_MAX, value, fault);

	if (error || !sysprops_check_value(value->data, value->len))
		return error;
	*fault = "it is not UTF-8 text";
	return -EBADMSG;
}

/* Returns -EEXIST if @shelf is not a directory, or holds that name already. */
static int move_to(int from, const char *name, const char *shelf)
{
	struct stat status;
	int error = 0, to;

	if (mkdirat(from, shelf, 0700) && errno != EEXIST)
		return -errno;
	to = openat(from, shelf, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (to < 0)
		return errno == ENOTDIR || errno == ELOOP ? -EEXIST : -errno;

	/* Not every file system has RENAME_NOREPLACE. */
	if (!fstatat(to, name, &status, AT_SYMLINK_NOFOLLOW))
		error = -EEXIST;
	else if (errno != ENOENT || renameat(from, name, to, name) || fsync(to))
		error = -errno;
	close(to);
	return error;
}

int entry_set_aside(const struct directory *directory, const char *name)
{
	char shelf[sizeof(ENTRY_REJECTED_PREFIX) + 10];
	int error = -EEXIST;

	/* The name may be as long as a file's can be, so the number goes on a directory. */
	for (unsigned int number = 1; error == -EEXIST && number <= REJECTED_MAX; number++) {
		snprintf(shelf, sizeof(shelf), ENTRY_REJECTED_PREFIX "%u", number);
		error = move_to(directory->fd, name, shelf);
	}
	if (!error)
		log_warning("%s/%s was unusable and in the way, so it is now in %s/%s",
			    directory->path, name, directory->path, shelf);
	return error;
}

void entry_report(const struct directory *directory, const char *name, const char *fault,
		  struct diag *diag)
{
	char *path = xasprintf("%s/%s", directory->path, name);

	diag_error(diag, place_at(path, 0), "not loaded, and left alone: %s", fault);
	free(path);
}
