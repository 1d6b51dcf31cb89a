// SPDX-License-Identifier: MIT
/* Finds the device, and keeps one descriptor for ioctls. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <common/types.h>

#include "area.h"
#include "device.h"

#define DEFAULT_PATH "/dev/" SYSPROPS_DEVICE_NAME
/* For systems that leave the first to bionic's files. */
#define SECOND_PATH "/dev/sysprops"
#define FD_DIRECTORY "/proc/self/fd/"

const struct sysprops_area_header *sysprops_area;
static char chosen_path[256];

static atomic_int kept_fd = -1;
static atomic_uint kept_device;

int sysprops_use_device(const char *path)
{
	size_t size = strlen(path) + 1;

	if (size > sizeof(chosen_path))
		return -ENAMETOOLONG;
	/* A process must not read one store and write another. */
	if ((load_acquire(&sysprops_area) || kept_fd >= 0) && strcmp(path, sysprops_device()) != 0)
		return -SYSPROPS_E_TAKEN;
	memmove(chosen_path, path, size);
	return 0;
}

/* Returns NULL if the choice is left to us. */
static const char *given_path(void)
{
	const char *path = chosen_path[0] ? chosen_path : secure_getenv("SYSPROPS_DEVICE");

	return path && *path ? path : NULL;
}

static bool is_device(const char *path)
{
	int saved_errno = errno;
	struct stat status;
	bool found = !stat(path, &status) && S_ISCHR(status.st_mode);

	errno = saved_errno;
	return found;
}

const char *sysprops_device(void)
{
	const char *path = given_path();

	if (path)
		return path;
	return !is_device(DEFAULT_PATH) && is_device(SECOND_PATH) ? SECOND_PATH : DEFAULT_PATH;
}

/* The variable is "fd,size". A duplicate shares its open file, so it cannot be a watch. */
static int open_workspace(int flags, bool may_share)
{
	const char *workspace = secure_getenv("ANDROID_PROPERTY_WORKSPACE");
	size_t digits = workspace ? strcspn(workspace, ",") : 0;
	char path[sizeof(FD_DIRECTORY) + 9] = FD_DIRECTORY;
	struct stat status;
	__u64 fd;

	if (!digits || digits > 9 || !sysprops_parse_digits(workspace, digits, 10, &fd) ||
	    fstat((int)fd, &status) || !S_ISCHR(status.st_mode))
		return -1;
	if (may_share)
		return fcntl((int)fd, F_DUPFD_CLOEXEC, 0);

	memcpy(path + strlen(FD_DIRECTORY), workspace, digits);
	return open(path, flags);
}

/* The mode in @status is 0 if it could not be had. Returns -1 and errno on failure. */
static int examine(int fd, struct stat *status)
{
	if (fd < 0 || fstat(fd, status))
		status->st_mode = 0;
	return fd;
}

/* The usual case takes two system calls, of which a first read needs both. */
static int open_path(int flags, struct stat *status)
{
	const char *path = given_path();
	int fd = examine(open(path ?: DEFAULT_PATH, flags), status);

	if (path || S_ISCHR(status->st_mode) || !strcmp(sysprops_device(), DEFAULT_PATH))
		return fd;
	if (fd >= 0)
		close(fd);
	return examine(open(SECOND_PATH, flags), status);
}

static int open_device(bool may_share, struct stat *status)
{
	/* O_NONBLOCK and O_NOCTTY also keep a path that names the wrong thing harmless. */
	const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK;
	int saved_errno = errno;
	int fd = open_path(flags, status);

	if (fd < 0 && errno != EMFILE && errno != ENFILE && errno != ENOMEM) {
		fd = examine(open_workspace(flags, may_share), status);
		errno = SYSPROPS_E_NO_DEVICE;
	}

	if (fd < 0)
		fd = -errno;
	errno = saved_errno;
	return fd;
}

int sysprops_open_examined(struct stat *status)
{
	return open_device(true, status);
}

int sysprops_open_device(void)
{
	struct stat status;

	return open_device(true, &status);
}

int sysprops_open_exclusive(void)
{
	struct stat status;

	return open_device(false, &status);
}

void sysprops_close(int fd)
{
	int saved_errno = errno;

	close(fd);
	errno = saved_errno;
}

int sysprops_ioctl_on(int fd, unsigned long command, const void *args)
{
	int saved_errno = errno;
	int result = ioctl(fd, command, args);

	if (result >= 0)
		return result;
	result = errno == ENOTTY ? -SYSPROPS_E_VERSION : -errno;
	errno = saved_errno;
	return result;
}

int sysprops_ioctl_once(unsigned long command, const void *args)
{
	int fd = sysprops_open_device();
	int result;

	if (fd < 0)
		return fd;
	result = sysprops_ioctl_on(fd, command, args);
	sysprops_close(fd);
	return result;
}

/* Gets 0 if @fd is closed or is no character device. Returns false if there is no telling. */
static bool find_device(int fd, unsigned int *device)
{
	int saved_errno = errno;
	struct stat status;
	int err = fstat(fd, &status) ? errno : 0;

	errno = saved_errno;
	/* Linux's device numbers have 32 bits. */
	*device = !err && S_ISCHR(status.st_mode) ? status.st_rdev : 0;
	return !err || err == EBADF || err == EACCES;
}

/* A daemon that has closed its standard descriptors means to open others in their place. */
static int move_past_stdio(int fd)
{
	int saved_errno = errno;
	int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	if (moved < 0)
		moved = -errno;
	close(fd);
	errno = saved_errno;
	return moved;
}

/* @stale is not closed, because its number may be the program's by now. */
static int call_on_new_fd(int stale, unsigned long command, const void *args)
{
	int fd = sysprops_open_device();
	unsigned int device;
	int result;

	if (fd >= 0 && fd <= STDERR_FILENO)
		fd = move_past_stdio(fd);
	if (fd < 0)
		return fd;

	result = sysprops_ioctl_on(fd, command, args);
	if (result != -SYSPROPS_E_VERSION && find_device(fd, &device) && device) {
		kept_device = device;
		if (atomic_compare_exchange_strong(&kept_fd, &stale, fd))
			return result;
	}
	sysprops_close(fd);
	return result;
}

/* In doubt it did, because a call that the module has seen must not be made twice. */
static bool came_from_module(int fd, int err)
{
	unsigned int device;

	if (!find_device(fd, &device))
		return true;
	/* EBADF is what a descriptor opened with O_PATH gives, but the daemon may answer so too. */
	return device == kept_device && (err != -EBADF || !(fcntl(fd, F_GETFL) & O_PATH));
}

/* The program may close any descriptor. Only a failure has to pay for finding that out. */
int sysprops_ioctl(unsigned long command, const void *args)
{
	int fd = kept_fd;

	if (fd >= 0) {
		int result = sysprops_ioctl_on(fd, command, args);

		if (result >= 0 || came_from_module(fd, result))
			return result;
	}
	return call_on_new_fd(fd, command, args);
}
