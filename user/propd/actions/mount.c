// SPDX-License-Identifier: MIT
#include <errno.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/statvfs.h>

#include "propd/actions/files.h"
#include "propd/core/path.h"
#include "propd/persist/persist.h"
#include "util/alloc.h"

/* statvfs() reports these with the same bits. */
#define RESTRICTIONS (MS_RDONLY | MS_NODEV | MS_NOEXEC | MS_NOSUID)

static const struct mount_flag {
	const char *name;
	unsigned long bits;
} mount_flags[] = {
	{ "bind", MS_BIND },
	{ "defaults", 0 },
	{ "noatime", MS_NOATIME },
	{ "nodev", MS_NODEV },
	{ "nodiratime", MS_NODIRATIME },
	{ "noexec", MS_NOEXEC },
	{ "nosuid", MS_NOSUID },
	{ "private", MS_PRIVATE },
	{ "rec", MS_REC },
	{ "remount", MS_REMOUNT },
	{ "ro", MS_RDONLY },
	{ "rw", 0 },
	{ "shared", MS_SHARED },
	{ "slave", MS_SLAVE },
	{ "unbindable", MS_UNBINDABLE },
};

struct mount_request {
	const char *type;
	const char *source;
	const char *target;
	const char *options;
	unsigned long flags;
};

static const struct mount_flag *find_flag(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(mount_flags); i++)
		if (!strcmp(mount_flags[i].name, name))
			return &mount_flags[i];
	return NULL;
}

static const char *mount_on_target(const struct mount_request *request)
{
	struct path target;
	const char *fault = path_open(&target, request->target);

	if (!fault)
		fault = fault_of(mount(request->source, target.proc, request->type, request->flags,
				       request->options));
	path_close(&target);
	return fault;
}

static const char *bind_on_target(struct mount_request request)
{
	struct statvfs before = {};
	struct path source;
	const char *fault = path_open(&source, request.source);

	request.source = source.proc;
	fault = fault ?: fault_of(fstatvfs(source.fd, &before));
	fault = fault ?: mount_on_target(&request);
	path_close(&source);
	if (fault || !(request.flags & RESTRICTIONS))
		return fault;

	/* The kernel ignores them on a new bind. A remount sets all, so keep the source's own. */
	request.source = NULL;
	request.flags |= MS_REMOUNT | (before.f_flag & RESTRICTIONS);
	return mount_on_target(&request);
}

static const char *try_mount(char *const *args)
{
	struct mount_request request = { args[0], args[1], args[2], NULL, 0 };

	for (char *const *word = args + 3; *word; word++) {
		const struct mount_flag *flag = find_flag(*word);

		if (flag)
			request.flags |= flag->bits;
		else if (!strcmp(*word, "wait"))
			files_wait((char *[]){ args[1], NULL });
		else if (!word[1])
			request.options = *word;
		else
			return "unknown flag; the file system's options go last";
	}
	if ((request.flags & (MS_BIND | MS_REMOUNT)) == MS_BIND)
		return bind_on_target(request);
	return mount_on_target(&request);
}

/* Opening the mount point itself would keep it busy. */
static const char *try_umount(char *const *args)
{
	struct path path;
	const char *fault = path_walk(&path, args[0]);

	if (!fault) {
		char *target = xasprintf("/proc/self/fd/%d/%s", path.directory, path.name);

		fault = fault_of(umount2(target, UMOUNT_NOFOLLOW));
		free(target);
	}
	path_close(&path);
	return fault;
}

/* A save may have begun since the flush, and it would keep the disk busy. */
static const char *around_saves(file_command_fn *command, char *const *args)
{
	const char *fault = command(args);

	if (fault && !strcmp(fault, strerror(EBUSY))) {
		persist_pause();
		fault = command(args);
		persist_resume();
	}
	return fault;
}

const char *files_mount(char *const *args)
{
	return around_saves(try_mount, args);
}

const char *files_umount(char *const *args)
{
	return around_saves(try_umount, args);
}

static uint64_t count_mounts(const char *target)
{
	FILE *table = setmntent("/proc/self/mounts", "re");
	size_t len = strlen(target += strspn(target, "/"));
	uint64_t count = 0;

	if (!table)
		return 0;
	while (len && target[len - 1] == '/')
		len--;
	for (const struct mntent *entry; (entry = getmntent(table));)
		count += strlen(entry->mnt_dir) == len + 1 &&
			 !memcmp(entry->mnt_dir + 1, target, len);
	endmntent(table);
	return count;
}

uint64_t files_mount_mark(char *const *args)
{
	return count_mounts(args[2]);
}

uint64_t files_umount_mark(char *const *args)
{
	return count_mounts(args[0]);
}
