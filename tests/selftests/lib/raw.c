// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "raw.h"
#include "support.h"

int open_device(void)
{
	int fd = open(DEVICE, O_RDONLY | O_CLOEXEC);

	must(fd >= 0);
	return fd;
}

int call(int fd, unsigned long command, const void *args)
{
	return or_errno(ioctl(fd, command, args));
}

int set_through(int fd, const char *name, const char *value)
{
	return call(fd, SYSPROPS_IOC_SET, &ARGS(change, STRING(name, name), STRING(value, value)));
}

const struct sysprops_area_header *map_area(int fd)
{
	void *area = mmap(NULL, SYSPROPS_AREA_SIZE, PROT_READ, MAP_SHARED, fd, 0);

	must(area != MAP_FAILED);
	return area;
}

const struct sysprops_record *find_record(const struct sysprops_area_header *area, const char *name)
{
	const struct sysprops_area_index *index = &area->index[area->epoch & 1];
	const __u64 *slots = (const void *)area + index->offset;
	__u64 hash = sysprops_hash(index->key, name, strlen(name));

	for (__u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		__u64 slot = slots[(hash + step) & index->mask];

		if (slot == SYSPROPS_SLOT_EMPTY)
			break;
		if (slot >> 32 == hash >> 32)
			return (const void *)area + (__u32)slot;
	}
	return NULL;
}
