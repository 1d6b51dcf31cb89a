// SPDX-License-Identifier: MIT
#include "propd/actions/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/module.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "parse/rc/rc.h"
#include "propd/actions/owner.h"
#include "propd/boot/restorecon.h"
#include "propd/core/loop.h"
#include "propd/core/path.h"

#define NEW_FILE_MODE 0600
#define NEW_DIRECTORY_MODE 0755
#define WAIT_MS 5000
#define WAIT_STEP_US 10000

/* As path_walk() does, for the calls that would start at propd's working directory. */
static char *from_root(const char *text)
{
	return xasprintf("%s%s", *text && *text != '/' ? "/" : "", text);
}

static void label_new(const char *text, int fd, mode_t type)
{
	char *name = from_root(text), *handle = xasprintf("/proc/self/fd/%d", fd);

	restorecon_new(name, handle, type);
	free(handle);
	free(name);
}

/* A FIFO that nobody serves must not hold the queue for ever. */
static const char *reopen(const struct path *path, int flags, int *fd)
{
	if (S_ISFIFO(path->status.st_mode))
		flags |= O_NONBLOCK;
	*fd = open(path->proc, flags | O_CLOEXEC | O_NOCTTY);
	return fault_of(*fd);
}

const char *files_open_target(const char *text, const struct stat *source, int *fd)
{
	struct path path;
	const char *fault = path_walk(&path, text);

	if (fault)
		goto out;
	fault = path_open_last(&path);
	if (fault && errno == ENOENT) {
		*fd = openat(path.directory, path.name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
			     NEW_FILE_MODE);
		fault = fault_of(*fd);
		if (!fault)
			label_new(text, *fd, S_IFREG);
	} else if (!fault && source && source->st_dev == path.status.st_dev &&
		   source->st_ino == path.status.st_ino) {
		fault = "both paths name the same file";
	} else if (!fault) {
		fault = reopen(&path, O_WRONLY | O_TRUNC, fd);
	}
out:
	path_close(&path);
	return fault;
}

const char *files_open_copy(char *const *args, int *from, int *to)
{
	struct path source;
	const char *fault = path_open(&source, args[0]);

	if (!fault && S_ISDIR(source.status.st_mode))
		fault = strerror(EISDIR);
	if (!fault && source.status.st_mode & FILE_SHARED_MODE)
		fault = "refused, because group or others may write the source";
	fault = fault ?: reopen(&source, O_RDONLY, from);
	fault = fault ?: files_open_target(args[1], &source.status, to);
	path_close(&source);
	return fault;
}

static const char *set_owner(const struct path *path, const struct owner *owner)
{
	return fault_of(fchownat(path->fd, "", owner->uid, owner->gid, AT_EMPTY_PATH));
}

const char *files_chmod(char *const *args)
{
	struct path path;
	mode_t mode = 0;
	const char *fault = path_open(&path, args[1]) ?: rc_parse_mode(args[0], &mode);

	fault = fault ?: fault_of(chmod(path.proc, mode));
	path_close(&path);
	return fault;
}

const char *files_chown(char *const *args)
{
	struct owner owner;
	struct path path;
	const char *fault = path_open(&path, args[2] ?: args[1]);

	fault = fault ?: owner_find(&owner, args[0], args[2] ? args[1] : NULL);
	fault = fault ?: set_owner(&path, &owner);
	path_close(&path);
	return fault;
}

const char *files_mkdir(char *const *args)
{
	const char *user = args[1] ? args[2] : NULL;
	mode_t mode = NEW_DIRECTORY_MODE;
	struct owner owner;
	struct path path;
	const char *fault = path_walk(&path, args[0]);
	bool made = false;

	if (!fault && args[1])
		fault = rc_parse_mode(args[1], &mode);
	fault = fault ?: owner_find(&owner, user, user ? args[3] : NULL);
	if (!fault) {
		made = !mkdirat(path.directory, path.name, mode & 0700);
		fault = made || errno == EEXIST ? path_open_last(&path) : strerror(errno);
	}
	if (!fault && !S_ISDIR(path.status.st_mode))
		fault = strerror(ENOTDIR);
	if (!fault && user)
		fault = set_owner(&path, &owner);
	if (!fault && (made || args[1]))
		fault = fault_of(chmod(path.proc, mode));
	if (!fault && made)
		label_new(args[0], path.fd, S_IFDIR);
	path_close(&path);
	return fault;
}

static const char *remove_name(const char *text, int flags)
{
	struct path path;
	const char *fault = path_walk(&path, text);

	fault = fault ?: fault_of(unlinkat(path.directory, path.name, flags));
	if (fault && errno == ENOENT)
		fault = NULL;
	path_close(&path);
	return fault;
}

const char *files_rm(char *const *args)
{
	return remove_name(args[0], 0);
}

const char *files_rmdir(char *const *args)
{
	return remove_name(args[0], AT_REMOVEDIR);
}

static bool links_to(const struct path *path, const char *target)
{
	char found[PATH_MAX];
	ssize_t len = readlinkat(path->directory, path->name, found, sizeof(found));

	return len == (ssize_t)strlen(target) && !memcmp(found, target, len);
}

const char *files_symlink(char *const *args)
{
	struct path path;
	const char *fault = path_walk(&path, args[1]);

	if (!fault && !links_to(&path, args[0])) {
		fault = fault_of(symlinkat(args[0], path.directory, path.name));
		/* This opens the link itself, and refuses it only afterwards. */
		if (!fault && path_open_last(&path) && errno == ELOOP && !path.status.st_uid)
			label_new(args[1], path.fd, S_IFLNK);
	}
	path_close(&path);
	return fault;
}

const char *files_restorecon(char *const *args, bool recursive)
{
	const char *first_fault = NULL;

	for (; *args; args++) {
		struct path path;
		char *name = from_root(*args);
		const char *fault = path_walk(&path, name);
		int error = fault ? 0 : restorecon(name, recursive);

		first_fault = first_fault ?: error ? strerror(-error) : fault;
		path_close(&path);
		free(name);
	}
	return first_fault;
}

/* It polls, because sysfs and new mounts tell inotify nothing. */
const char *files_wait(char *const *args)
{
	unsigned long long ms = WAIT_MS;
	const char *fault = args[1] ? rc_parse_seconds(args[1], &ms) : NULL;
	uint64_t deadline = loop_now_ms() + ms;
	char *name = from_root(args[0]);

	while (!fault && access(name, F_OK)) {
		if (loop_now_ms() >= deadline)
			fault = "it did not appear in time";
		else
			usleep(WAIT_STEP_US);
	}
	free(name);
	return fault;
}

/* The word before @args is the command's name, or its option. A module that is loaded will do. */
const char *files_insmod(char *const *args)
{
	int flags = strcmp(args[-1], "-f") ?
			    0 :
			    MODULE_INIT_IGNORE_MODVERSIONS | MODULE_INIT_IGNORE_VERMAGIC;
	struct buffer parameters = {};
	struct path path;
	const char *fault = path_open(&path, args[0]);
	int fd = -1;

	for (char *const *word = args + 1; *word; word++)
		buffer_printf(&parameters, "%s ", *word);
	if (!fault && path.status.st_mode & FILE_SHARED_MODE)
		fault = "refused, because group or others may write it";
	fault = fault ?: reopen(&path, O_RDONLY, &fd);
	if (!fault && syscall(SYS_finit_module, fd, buffer_string(&parameters), flags) &&
	    errno != EEXIST)
		fault = strerror(errno);
	close(fd);
	path_close(&path);
	buffer_free(&parameters);
	return fault;
}
