// SPDX-License-Identifier: MIT
#include "saved/directory.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define OPEN_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

/* <linux/magic.h> has it only from Linux 5.17. */
#ifndef EXFAT_SUPER_MAGIC
#define EXFAT_SUPER_MAGIC 0x2011BAB0
#endif

struct directory_traits directory_traits_of(int fd)
{
	struct statfs status = {};
	uint32_t type = fstatfs(fd, &status) ? 0 : status.f_type;
	size_t name_max = status.f_namelen;

	return (struct directory_traits){
		.name_max = name_max && name_max < NAME_MAX ? name_max : NAME_MAX,
		.is_fat = type == MSDOS_SUPER_MAGIC || type == EXFAT_SUPER_MAGIC,
		.has_reliable_syncfs = type == EXT4_SUPER_MAGIC || type == XFS_SUPER_MAGIC ||
				       type == BTRFS_SUPER_MAGIC || type == F2FS_SUPER_MAGIC,
		.in_memory = type == TMPFS_MAGIC || type == RAMFS_MAGIC,
	};
}

int directory_make(int fd, const char *rest)
{
	while (fd >= 0 && *rest) {
		size_t len = strcspn(rest, "/");
		char *name = xstrndup(rest, len);
		int parent = fd;

		rest += len + strspn(rest + len, "/");
		if ((mkdirat(parent, name, *rest ? 0755 : 0700) && errno != EEXIST) ||
		    fsync(parent))
			fd = -1;
		else
			fd = openat(parent, name, OPEN_FLAGS);
		fd = fd < 0 ? -errno : fd;
		close(parent);
		free(name);
	}
	return fd;
}

void directory_close(struct directory *directory)
{
	if (directory->fd >= 0)
		close(directory->fd);
	directory->fd = -1;
	map_free(&directory->spellings, NULL);
}

int directory_walk(const struct directory *directory, int (*visit)(const char *file, void *cookie),
		   void *cookie)
{
	int fd = openat(directory->fd, ".", OPEN_FLAGS), error = 0;
	DIR *stream = fd < 0 ? NULL : fdopendir(fd);
	const struct dirent *entry;

	if (!stream) {
		error = -errno;
		if (fd >= 0)
			close(fd);
		return error;
	}

	for (errno = 0; (entry = readdir(stream)); errno = 0)
		error = visit(entry->d_name, cookie) ?: error;
	error = -errno ?: error;
	closedir(stream);
	return error;
}

int directory_sync(struct directory *directory)
{
	directory->sync_failed = fsync(directory->fd);
	return directory->sync_failed ? -errno : 0;
}

int directory_fail_with(struct directory *directory, int error, char *sentence)
{
	free(directory->failure);
	directory->failure = sentence;
	return error;
}

int directory_fail(struct directory *directory, int error, const char *action)
{
	const char *cause = strerror(-error);

	if (error == -DIRECTORY_E_SHARED)
		cause = "other users could change the files, so they would not be loaded; "
			"mount it with uid=0,umask=022";
	return directory_fail_with(directory, error,
				   xasprintf("cannot %s %s: %s", action, directory->path, cause));
}
