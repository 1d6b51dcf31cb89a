// SPDX-License-Identifier: MIT
#include "propd/persist/location.h"

#include <fcntl.h>
#include <linux/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "parse/text.h"
#include "propd/core/log.h"
#include "util/crc32.h"

#define OPEN_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

static bool holds(const char *parent, const char *path)
{
	size_t len = strlen(parent);

	while (len && parent[len - 1] == '/')
		len--;
	return len && !strncmp(path, parent, len) && (!path[len] || path[len] == '/');
}

/* fstab spells a space as \040. */
static void decode_octal(char *word)
{
	for (char *at = word; (at = strchr(at, '\\')); at++) {
		if (strspn(at + 1, "01234567") < 3)
			continue;
		*at = (char)((at[1] - '0') << 6 | (at[2] - '0') << 3 | (at[3] - '0'));
		memmove(at + 1, at + 4, strlen(at + 4) + 1);
	}
}

/*
 * Returns the innermost mount point of fstab, other than the root, that holds @path; or NULL.
 * musl's getmntent() would pass over a row that leaves out its last fields.
 */
static char *mount_in_fstab(const char *path)
{
	struct text fstab;
	char *found = NULL;

	if (text_read(&fstab, "/etc/fstab", 0, &(struct diag){}))
		return NULL;
	for (char *row; (row = text_next_statement(&fstab));) {
		char *mount = text_next_word(&row) ? text_next_word(&row) : NULL;

		if (mount)
			decode_octal(mount);
		if (mount && holds(mount, path) && (!found || holds(found, mount))) {
			free(found);
			found = xstrdup(mount);
		}
	}
	text_free(&fstab);
	return found;
}

void locator_init(struct locator *locator, const struct config *config)
{
	*locator = (struct locator){
		.is_default = !config_is_given(config, "persist_dir"),
		.awaited_mount = config_is_given(config, "persist_mount") ?
					 config->persist_mount :
					 mount_in_fstab(config->persist_dir),
	};
}

bool location_same_directory(const struct location *a, const struct location *b)
{
	return a->device == b->device && a->inode == b->inode && a->birth_ns == b->birth_ns;
}

bool location_same_disk(const struct location *a, const struct location *b)
{
	return (a->inode && location_same_directory(a, b)) ||
	       (a->path_crc == b->path_crc && a->device == b->device &&
		a->mount_depth == b->mount_depth);
}

/* Not every libc has statx(). */
static int examine(int fd, const char *path, struct statx *status)
{
	*status = (struct statx){};
	return syscall(SYS_statx, fd, path, AT_EMPTY_PATH, STATX_BASIC_STATS | STATX_BTIME,
		       status) ?
		       -errno :
		       0;
}

static int identify(int fd, struct location *location)
{
	struct statx status;
	int error = examine(fd, "", &status);

	location->device = (uint64_t)status.stx_dev_major << 32 | status.stx_dev_minor;
	location->inode = status.stx_ino;
	/* A disk that is formatted anew hands out the same inode numbers. */
	location->birth_ns = 0;
	if (status.stx_mask & STATX_BTIME)
		location->birth_ns =
			status.stx_btime.tv_sec * 1000000000ull + status.stx_btime.tv_nsec;
	return error;
}

static bool is_mount_point(const char *path)
{
	struct statx status;

	return !examine(AT_FDCWD, path, &status) && (status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
}

/* The first @len bytes of @path name a directory that exists. Returns 0 for the root. */
static size_t mount_depth(const char *path, size_t len)
{
	char *given = xstrndup(path, len), *real = realpath(given, NULL);

	while (real && *real && !is_mount_point(real))
		*strrchr(real, '/') = '\0';
	len = real && strcmp(real, "/") != 0 ? strlen(real) : 0;
	free(real);
	free(given);
	return len;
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

/* What is saved under a bare mount point is hidden by the mount, so it would not count as saved. */
static int check_mounted(const struct locator *locator, struct directory *directory,
			 const struct location *now, bool exists)
{
	const struct location *last = &locator->last;
	const char *mount = locator->awaited_mount;
	bool has_gone = last->path_crc == now->path_crc && !location_same_directory(last, now) &&
			last->mount_depth > now->mount_depth;
	bool is_initramfs = !now->mount_depth && directory->traits.in_memory;

	if (mount && !is_mount_point(mount))
		return directory_fail_with(directory, -ENOMEDIUM,
					   xasprintf("%s is not mounted", mount));
	if (has_gone || (!exists && locator->is_default && is_initramfs))
		return directory_fail_with(
			directory, -ENOMEDIUM,
			xasprintf("the file system of %s is not mounted", directory->path));
	return 0;
}

static void warn_if_unfit(const struct directory *directory)
{
	struct statx status;

	if (directory->traits.in_memory)
		log_info("%s is in memory, so saved values last only until power-off",
			 directory->path);
	if (!examine(directory->fd, "", &status) &&
	    (status.stx_uid != geteuid() || (status.stx_mode & 0022)))
		log_warning("other users may write %s, and so remove saved values",
			    directory->path);
}

/* @directory's fd is the nearest that exists, and @rest is what is missing below it. */
static int open_unknown(struct locator *locator, struct directory *directory, struct location now,
			const char *rest, bool create)
{
	const char *path = directory->path;
	int error;

	now.path_crc = crc32_add(0, path, strlen(path)) ?: 1;
	now.mount_depth = mount_depth(path, rest - path);
	directory->traits = directory_traits_of(directory->fd);
	error = check_mounted(locator, directory, &now, !*rest);
	if (error)
		return error;

	if (*rest && !create) {
		now.inode = now.birth_ns = 0;
		locator->last = now;
		directory_close(directory);
		return 0;
	}

	directory->fd = directory_make(directory->fd, rest);
	error = directory->fd < 0 ? directory->fd : identify(directory->fd, &now);
	if (error)
		return directory_fail(directory, error, "make");
	/* Whoever made the directory may not have synced its name, and FAT does not follow up. */
	if (directory->traits.is_fat)
		syncfs(directory->fd);
	locator->last = now;
	warn_if_unfit(directory);
	return 0;
}

int locator_open(struct locator *locator, struct directory *directory, bool create)
{
	struct location now = {};
	const char *rest;
	int error;

	directory->fd = open_nearest(directory->path, &rest);
	error = directory->fd < 0 ? directory->fd : identify(directory->fd, &now);
	if (error)
		directory_fail(directory, error, "open");
	else if (*rest || !directory->traits.name_max ||
		 !location_same_directory(&now, &locator->last))
		error = open_unknown(locator, directory, now, rest, create);
	if (error)
		directory_close(directory);
	return error;
}
