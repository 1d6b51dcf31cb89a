// SPDX-License-Identifier: MIT
#include "propd/core/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parse/file.h"

#define LINKS_MAX 40
#define OPEN_FLAGS (O_PATH | O_NOFOLLOW | O_CLOEXEC)

const char *fault_of(long result)
{
	return result < 0 ? strerror(errno) : NULL;
}

const char *write_all(int fd, const char *bytes, size_t len)
{
	while (len) {
		ssize_t written = write(fd, bytes, len);

		if (!written)
			errno = EIO;
		if (written <= 0)
			return fault_of(-1);
		bytes += written;
		len -= written;
	}
	return NULL;
}

static const char *refuse(int error, const char *cause)
{
	errno = error;
	return cause;
}

/* Others can still add names to a sticky directory, but cannot move root's. */
static bool is_roots(int directory, bool or_sticky)
{
	struct stat status;

	return !fstat(directory, &status) && !status.st_uid &&
	       (!(status.st_mode & FILE_SHARED_MODE) || (or_sticky && status.st_mode & S_ISVTX));
}

/* Replaces what is left to walk by the link's target and @rest, which may be NULL. */
static const char *follow_link(struct path *path, const char *rest)
{
	char target[PATH_MAX];
	char *walked = path->name;
	ssize_t len;

	if (path->status.st_uid || !is_roots(path->directory, path->status.st_nlink == 1))
		return refuse(ELOOP,
			      "refused to follow a link that another user could have placed");
	len = readlinkat(path->fd, "", target, sizeof(target));
	if (len < 0)
		return fault_of(len);
	path->name = xasprintf("%.*s%s%s", (int)len, target, rest ? "/" : "", rest ?: "");
	free(walked);
	return NULL;
}

static const char *open_part(struct path *path, const char *name)
{
	if (path->fd >= 0)
		close(path->fd);
	path->fd = openat(path->directory, name, OPEN_FLAGS);
	return fault_of(path->fd) ?: fault_of(fstat(path->fd, &path->status));
}

static void descend(struct path *path, const char *rest)
{
	memmove(path->name, rest, strlen(rest) + 1);
	if (path->directory >= 0)
		close(path->directory);
	path->directory = path->fd;
	path->fd = -1;
}

static const char *walk_on(struct path *path, int *links)
{
	char *rest;

	while ((rest = strchr(path->name, '/'))) {
		const char *fault;

		*rest++ = '\0';
		rest += strspn(rest, "/");
		fault = open_part(path, *path->name ? path->name : "/");
		if (!fault && S_ISLNK(path->status.st_mode))
			fault = ++*links > LINKS_MAX ? refuse(ELOOP, strerror(ELOOP)) :
						       follow_link(path, rest);
		else if (!fault)
			descend(path, rest);
		if (fault)
			return fault;
	}
	return NULL;
}

const char *path_walk(struct path *path, const char *text)
{
	size_t len = strlen(text);
	int links = 0;

	while (len && text[len - 1] == '/')
		len--;
	*path = (struct path){ .directory = -1, .fd = -1 };
	path->name = xasprintf("/%.*s", (int)len, text);
	return *text ? walk_on(path, &links) : refuse(EINVAL, "the path is empty");
}

const char *path_open_last(struct path *path)
{
	const char *fault = open_part(path, *path->name ? path->name : ".");

	if (fault)
		return fault;
	if (S_ISLNK(path->status.st_mode))
		return refuse(ELOOP, "refused, because it is a symbolic link");
	if (!S_ISDIR(path->status.st_mode) && path->status.st_nlink > 1 &&
	    !is_roots(path->directory, false))
		return refuse(EMLINK, "refused a hard link that another user could have placed");
	snprintf(path->proc, sizeof(path->proc), "/proc/self/fd/%d", path->fd);
	return NULL;
}

const char *path_open(struct path *path, const char *text)
{
	return path_walk(path, text) ?: path_open_last(path);
}

const char *path_open_target(struct path *path, const char *text)
{
	const char *fault = path_walk(path, text);
	int links = 0;

	while (!fault && !open_part(path, path->name) && S_ISLNK(path->status.st_mode) &&
	       ++links <= LINKS_MAX)
		fault = follow_link(path, NULL) ?: walk_on(path, &links);
	return fault ?: path_open_last(path);
}

void path_close(struct path *path)
{
	if (path->directory >= 0)
		close(path->directory);
	if (path->fd >= 0)
		close(path->fd);
	free(path->name);
}
