// SPDX-License-Identifier: MIT
#include "parse/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/file_name.h"
#include "util/map.h"

#define READ_SIZE 4096

static int refuse(struct diag *diag, const char *path, int error, const char *cause)
{
	diag_error(diag, place_at(path, 0), "%s", cause ?: strerror(error));
	return -error;
}

static int refuse_size(struct diag *diag, const char *path)
{
	return refuse(diag, path, EFBIG, "the file is larger than 16 MiB");
}

static int check_file(const char *path, const struct stat *status, unsigned int flags,
		      struct diag *diag)
{
	if (S_ISDIR(status->st_mode))
		return refuse(diag, path, EISDIR, NULL);
	if (!S_ISREG(status->st_mode) && !(flags & FILE_ANY_KIND))
		return refuse(diag, path, EINVAL, "not a regular file");
	if ((flags & FILE_NOT_SHARED) && (status->st_mode & FILE_SHARED_MODE))
		return refuse(diag, path, EPERM,
			      "refused, because its group or others may write it (chmod go-w)");
	return status->st_size > FILE_SIZE_MAX ? refuse_size(diag, path) : 0;
}

/* @expected is only a hint: pipes and files in /proc have no size. */
static int read_all(int fd, const char *path, size_t expected, struct buffer *bytes,
		    struct diag *diag)
{
	size_t start = bytes->len;

	buffer_reserve(bytes, expected + READ_SIZE);
	while (bytes->len - start <= FILE_SIZE_MAX) {
		char *room = buffer_reserve(bytes, READ_SIZE);
		ssize_t len = read(fd, room, bytes->capacity - bytes->len - 1);

		if (!len)
			return 0;
		if (len > 0)
			buffer_set_len(bytes, bytes->len + len);
		else if (errno != EINTR)
			return refuse(diag, path, errno, NULL);
	}
	return refuse_size(diag, path);
}

int file_read_fd(int fd, const char *path, struct buffer *bytes, struct diag *diag)
{
	return read_all(fd, path, 0, bytes, diag);
}

int file_read(const char *path, unsigned int flags, struct buffer *bytes, struct file_id *id,
	      struct diag *diag)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY |
				    (flags & FILE_NO_LINK ? O_NOFOLLOW : 0) |
				    (flags & FILE_ANY_KIND ? 0 : O_NONBLOCK));
	struct stat status;
	int error;

	if (fd < 0) {
		if ((errno == ENOENT || errno == ENOTDIR) && (flags & FILE_OPTIONAL))
			return -ENOENT;
		if (errno == ELOOP && (flags & FILE_NO_LINK))
			return refuse(diag, path, ELOOP, "refused, because it is a symbolic link");
		return refuse(diag, path, errno, NULL);
	}

	if (fstat(fd, &status))
		error = refuse(diag, path, errno, NULL);
	else
		error = check_file(path, &status, flags, diag) ?:
				read_all(fd, path, status.st_size, bytes, diag);
	if (!error && id)
		*id = (struct file_id){ status.st_dev, status.st_ino };
	close(fd);
	return error;
}

bool file_has_suffix(const char *path, const char *suffix)
{
	size_t len = strlen(path), suffix_len = strlen(suffix);

	return len >= suffix_len && !strcmp(path + len - suffix_len, suffix);
}

int file_list(const char *directory, const char *suffix, struct strings *paths, struct diag *diag)
{
	const char *slash = file_has_suffix(directory, "/") ? "" : "/";
	DIR *stream = opendir(directory);
	struct strings names = {};
	const struct dirent *entry;
	int error;

	if (!stream && (errno == ENOENT || errno == ENOTDIR))
		return -errno;
	if (!stream)
		return refuse(diag, directory, errno, NULL);

	for (errno = 0; (entry = readdir(stream)); errno = 0)
		if (entry->d_name[0] != '.' && entry->d_type != DT_DIR &&
		    file_has_suffix(entry->d_name, suffix))
			strings_add(&names, entry->d_name);
	error = errno ? refuse(diag, directory, errno, NULL) : 0;
	closedir(stream);

	strings_sort(&names);
	array_for_each(name, &names)
		strings_take(paths, xasprintf("%s%s%s", directory, slash, *name));
	strings_free(&names);
	return error;
}

void file_list_all(const struct strings *entries, const char *suffix, struct strings *paths,
		   struct diag *diag)
{
	struct strings found = {};
	/* From a name in a directory to the last path that has it; from any other path to itself. */
	struct map visible = {};

	array_for_each(entry, entries) {
		size_t first = found.count;

		if (file_list(*entry, suffix, &found, diag) == -ENOTDIR)
			map_put(&visible, *entry, strings_add(&found, *entry));
		else
			for (size_t i = first; i < found.count; i++)
				map_put(&visible, file_name(found.items[i]), found.items[i]);
	}
	array_for_each(path, &found)
		if (map_get(&visible, *path) == *path ||
		    map_get(&visible, file_name(*path)) == *path)
			strings_add(paths, *path);
	map_free(&visible, NULL);
	strings_free(&found);
}
