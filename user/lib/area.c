// SPDX-License-Identifier: MIT
/* Maps the area on first use, in four system calls. A failure is not remembered. */

#include <errno.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "area.h"
#include "device.h"

/* A whole copy of an area in a regular file serves too. A shorter one would raise SIGBUS. */
static bool can_hold_area(const struct stat *status)
{
	return S_ISCHR(status->st_mode) ||
	       (S_ISREG(status->st_mode) && status->st_size >= SYSPROPS_AREA_SIZE);
}

static int map_checked(int fd, struct stat *status, void **mapping)
{
	const struct sysprops_area_header *area;

	if (!status->st_mode && fstat(fd, status))
		return errno == ENOMEM ? -ENOMEM : -SYSPROPS_E_NO_DEVICE;
	if (!can_hold_area(status))
		return -SYSPROPS_E_VERSION;

	*mapping = mmap(NULL, SYSPROPS_AREA_SIZE, PROT_READ, MAP_SHARED, fd, 0);
	if (*mapping == MAP_FAILED) {
		/* EAGAIN is RLIMIT_MEMLOCK, after mlockall(). */
		if (errno == ENOMEM || errno == EAGAIN)
			return -ENOMEM;
		return errno == EACCES ? -SYSPROPS_E_NO_DEVICE : -SYSPROPS_E_VERSION;
	}

	area = *mapping;
	if (area->magic == SYSPROPS_AREA_MAGIC && area->version == SYSPROPS_AREA_VERSION)
		return 0;
	munmap(*mapping, SYSPROPS_AREA_SIZE);
	return -SYSPROPS_E_VERSION;
}

static int map_first(int fd, struct stat *status)
{
	const struct sysprops_area_header *none = NULL;
	void *mapping;
	int err = map_checked(fd, status, &mapping);

	/* Another thread, or a signal handler, may have got there first. */
	if (!err && !__atomic_compare_exchange_n(&sysprops_area, &none, mapping, false,
						 __ATOMIC_RELEASE, __ATOMIC_RELAXED))
		munmap(mapping, SYSPROPS_AREA_SIZE);
	return err;
}

/* In place, because handles and other threads point into it. */
static int map_again(int fd, struct stat *status)
{
	void *mapping;
	int err = map_checked(fd, status, &mapping);

	if (!err && mremap(mapping, SYSPROPS_AREA_SIZE, SYSPROPS_AREA_SIZE,
			   MREMAP_MAYMOVE | MREMAP_FIXED, sysprops_area) == MAP_FAILED) {
		err = -errno;
		munmap(mapping, SYSPROPS_AREA_SIZE);
	}
	return err;
}

static int with_device(int (*map)(int fd, struct stat *status))
{
	int saved_errno = errno;
	struct stat status;
	int fd = sysprops_open_examined(&status);
	int err = fd;

	if (fd >= 0) {
		err = map(fd, &status);
		sysprops_close(fd);
	}
	errno = saved_errno;
	return err;
}

int sysprops_map_area(void)
{
	return with_device(map_first);
}

int sysprops_remap(void)
{
	return with_device(load_acquire(&sysprops_area) ? map_again : map_first);
}
