// SPDX-License-Identifier: MIT
#include "android/copy/file.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/sysprops.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file_name.h"

bool file_has_label(int fd, const char *label)
{
	char found[SYSPROPS_TEXT_MAX + 2] = "";

	return fgetxattr(fd, "security.selinux", found, sizeof(found) - 1) > 0 &&
	       !strcmp(found, label);
}

/* "" returns to the policy's choice. */
static bool label_new_files(const char *label)
{
	int fd = open("/proc/thread-self/attr/fscreate", O_WRONLY | O_CLOEXEC);
	bool done = fd >= 0 && write(fd, label, strlen(label)) >= 0;

	if (fd >= 0)
		close(fd);
	return done;
}

/* It is born with its label: a mapping that was made before a relabelling would stay. */
static int make_draft(const char *draft, const struct file_plan *plan)
{
	bool labelled = plan->label && label_new_files(plan->label);
	int fd;

	/* A writer that was killed may have left it. */
	unlink(draft);
	fd = open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		fd = -errno;
	if (labelled)
		label_new_files("");
	return fd;
}

static int fill(int fd, const struct file_plan *plan)
{
	ssize_t written;

	/* Some file systems have one label for all their files, and ignore the wish. */
	if (plan->label && !plan->label_optional && !file_has_label(fd, plan->label))
		return -EINVAL;
	written = write(fd, plan->start, plan->start_len);
	if (written >= 0 && (size_t)written < plan->start_len)
		return -ENOSPC;
	if (written < 0 || ftruncate(fd, (off_t)plan->size) || fchown(fd, 0, 0) || fchmod(fd, 0644))
		return -errno;
	return 0;
}

int file_replace(const char *path, const struct file_plan *plan)
{
	char *draft = xasprintf("%.*s.propd-draft.%s", (int)(file_name(path) - path), path,
				file_name(path));
	int fd = make_draft(draft, plan), error = fd;

	if (fd >= 0) {
		error = fill(fd, plan) ?: rename(draft, path) ? -errno : 0;
		if (error)
			unlink(draft);
		close(fd);
	}
	free(draft);
	return error;
}
