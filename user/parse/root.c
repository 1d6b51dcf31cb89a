// SPDX-License-Identifier: MIT
#include "parse/root.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/buffer.h"

/* The kernel's limit. Past it a link stays in the path, and opening that fails. */
#define LINKS_MAX 40

static bool exists(const char *root, const char *folder, const char *path, size_t len)
{
	char *whole = xasprintf("%s%s%.*s", root, folder, (int)len, path);
	struct stat status;
	bool found = !lstat(whole, &status);

	free(whole);
	return found;
}

/* A dump keeps each partition, and the boot image's files, in a folder of its own. */
static char *locate(const char *root, const char *path)
{
	bool system_is_root = exists(root, "/system/system/build.prop", "", 0);
	size_t len = *path ? 1 + strcspn(path + 1, "/") : 0;
	bool in_system = len == strlen("/system") && !strncmp(path, "/system", len);
	const char *folder = "";

	if (in_system || !exists(root, "", path, len)) {
		if (system_is_root && exists(root, "/system", path, len))
			folder = "/system";
		else if (!in_system && exists(root, "/boot/ramdisk", path, len))
			folder = "/boot/ramdisk";
	}
	return xasprintf("%s%s%s", root, folder, path);
}

static void drop_last_name(struct buffer *path)
{
	const char *slash = strrchr(buffer_string(path), '/');

	buffer_set_len(path, slash ? slash - path->data : 0);
}

static bool read_link(const char *root, const char *path, char *target)
{
	char *located = locate(root, path);
	ssize_t len = readlink(located, target, PATH_MAX - 1);

	free(located);
	target[len < 0 ? 0 : len] = '\0';
	return len > 0;
}

static char *resolve(const char *root, const char *path, bool follow_last)
{
	char *pending = xstrdup(path), *rest = pending, *name, *located;
	struct buffer done = {};
	char target[PATH_MAX];
	int links = 0;

	while ((name = strsep(&rest, "/"))) {
		if (!strcmp(name, ".."))
			drop_last_name(&done);
		if (!*name || !strcmp(name, ".") || !strcmp(name, ".."))
			continue;
		buffer_printf(&done, "/%s", name);
		if ((!rest && !follow_last) || !read_link(root, done.data, target) ||
		    ++links > LINKS_MAX)
			continue;
		drop_last_name(&done);
		if (*target == '/')
			buffer_set_len(&done, 0);
		rest = xasprintf("%s/%s", target, rest ?: "");
		free(pending);
		pending = rest;
	}
	/* Messages keep the spelling that the user knows, where that is safe. */
	located = locate(root, links || strstr(path, "..") ? buffer_string(&done) : path);
	buffer_free(&done);
	free(pending);
	return located;
}

char *root_follow(const char *root, const char *path)
{
	return root ? resolve(root, path, true) : xstrdup(path);
}

char *root_path(const char *root, const char *path)
{
	char *followed = root_follow(root, path);
	struct stat status;

	if (!root || (!stat(followed, &status) && S_ISDIR(status.st_mode)))
		return followed;
	free(followed);
	return resolve(root, path, false);
}

bool root_has(const char *root, const char *path)
{
	char *followed = root_follow(root, path);
	bool found = !access(followed, F_OK);

	free(followed);
	return found;
}
