// SPDX-License-Identifier: MIT
#include "propd/persist/directory.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <mntent.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "propd/core/log.h"

#define OPEN_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

static bool holds(const char *parent, const char *path)
{
	size_t len = strlen(parent);

	while (len && parent[len - 1] == '/')
		len--;
	return len && !strncmp(path, parent, len) && (!path[len] || path[len] == '/');
}

/* Returns the innermost mount point of fstab, other than the root, that holds @path; or NULL. */
static char *mount_in_fstab(const char *path)
{
	FILE *fstab = setmntent(_PATH_MNTTAB, "re");
	const struct mntent *row;
	char *found = NULL;

	if (!fstab)
		return NULL;
	while ((row = getmntent(fstab))) {
		if (holds(row->mnt_dir, path) && (!found || holds(found, row->mnt_dir))) {
			free(found);
			found = xstrdup(row->mnt_dir);
		}
	}
	endmntent(fstab);
	return found;
}

void directory_init(struct directory *directory, const struct config *config)
{
	*directory = (struct directory){
		.path = config->persist_dir,
		.fd = -1,
		.is_default = !config_is_given(config, "persist_dir"),
		.awaited_mount = config_is_given(config, "persist_mount") ?
					 config->persist_mount :
					 mount_in_fstab(config->persist_dir),
	};
}

static int fail(struct directory *directory, int error, char *sentence)
{
	free(directory->failure);
	directory->failure = sentence;
	return error;
}

int directory_fail(struct directory *directory, int error, const char *action)
{
	return fail(directory, error,
		    xasprintf("cannot %s %s: %s", action, directory->path, strerror(-error)));
}

static int identify(int fd, struct directory_id *id)
{
	struct statx status;

	if (statx(fd, "", AT_EMPTY_PATH, STATX_INO | STATX_BTIME, &status))
		return -errno;
	*id = (struct directory_id){ makedev(status.stx_dev_major, status.stx_dev_minor),
				     status.stx_ino, 0 };
	/* A disk that is formatted anew hands out the same inode numbers. */
	if (status.stx_mask & STATX_BTIME)
		id->birth_ns = status.stx_btime.tv_sec * 1000000000ull + status.stx_btime.tv_nsec;
	return 0;
}

static bool is_mount_point(const char *path)
{
	struct statx status;

	return !statx(AT_FDCWD, path, 0, 0, &status) &&
	       (status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
}

static bool is_on_root(int fd)
{
	struct stat root, status;

	return !stat("/", &root) && !fstat(fd, &status) && root.st_dev == status.st_dev;
}

static bool is_in_memory(int fd)
{
	struct statfs status;

	return !fstatfs(fd, &status) &&
	       (status.f_type == TMPFS_MAGIC || (uint32_t)status.f_type == RAMFS_MAGIC);
}

/* Opens the longest part of @path that exists, and points @rest at what is missing. */
static int open_nearest(const char *path, const char **rest)
{
	int fd = open(path, OPEN_FLAGS);
	size_t len = strlen(path);

	fd = fd < 0 ? -errno : fd;
	while (fd == -ENOENT && len > 1) {
		char *parent;

		len = (const char *)memrchr(path, '/', len - 1) - path + 1;
		parent = xstrndup(path, len);
		fd = open(parent, OPEN_FLAGS);
		fd = fd < 0 ? -errno : fd;
		free(parent);
	}
	*rest = path + len;
	return fd;
}

/* Makes each directory of @rest below @fd, which it closes. Returns the last one's descriptor. */
static int make_missing(int fd, const char *rest)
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

/* What is saved under a bare mount point is hidden by the mount, so it would not count as saved. */
static int check_mounted(struct directory *directory, int nearest, bool exists)
{
	const char *mount = directory->awaited_mount;

	if (mount && !is_mount_point(mount))
		return fail(directory, -ENOMEDIUM, xasprintf("%s is not mounted", mount));
	if (!is_on_root(nearest)) {
		directory->was_mounted = true;
		return 0;
	}
	if (directory->was_mounted || (!exists && directory->is_default && is_in_memory(nearest)))
		return fail(directory, -ENOMEDIUM,
			    xasprintf("the file system of %s is not mounted", directory->path));
	return 0;
}

static void warn_if_unfit(const struct directory *directory)
{
	struct stat status;

	if (is_in_memory(directory->fd))
		log_info("%s is in memory, so saved values last only until power-off",
			 directory->path);
	if (!fstat(directory->fd, &status) &&
	    (status.st_uid != geteuid() || (status.st_mode & 0022)))
		log_warning("other users may write %s, and so remove saved values",
			    directory->path);
}

static int open_unknown(struct directory *directory, int nearest, const char *rest, bool create)
{
	int error = check_mounted(directory, nearest, !*rest), fd;

	if (error || (*rest && !create)) {
		if (!error)
			directory->id = (struct directory_id){};
		close(nearest);
		return error;
	}

	fd = make_missing(nearest, rest);
	if (fd < 0)
		return directory_fail(directory, fd, "make");
	directory->fd = fd;
	error = identify(fd, &directory->id);
	if (error) {
		directory_close(directory);
		return directory_fail(directory, error, "examine");
	}
	warn_if_unfit(directory);
	return 0;
}

int directory_open(struct directory *directory, bool create)
{
	struct directory_id id = {};
	const char *rest;
	int fd = open_nearest(directory->path, &rest);

	if (fd < 0)
		return directory_fail(directory, fd, "open");
	if (*rest || identify(fd, &id) || !directory_id_equal(&id, &directory->id))
		return open_unknown(directory, fd, rest, create);
	directory->fd = fd;
	return 0;
}

void directory_close(struct directory *directory)
{
	if (directory->fd >= 0)
		close(directory->fd);
	directory->fd = -1;
}

int directory_sync(struct directory *directory)
{
	directory->sync_failed = fsync(directory->fd);
	return directory->sync_failed ? -errno : 0;
}
