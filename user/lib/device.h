/* SPDX-License-Identifier: MIT */
/* The library's way to the module. All of it is safe in a signal handler and leaves errno alone. */
#ifndef SYSPROPS_LIB_DEVICE_H
#define SYSPROPS_LIB_DEVICE_H

#include <string.h>
#include <sys/stat.h>
#include <sysprops.h>

#pragma GCC visibility push(hidden)

/* As sysprops_open_device(). The mode in @status is 0 if fstat() failed. */
int sysprops_open_examined(struct stat *status);
/* Opens the device for one user alone, not blocking, as a watch or a role needs it. */
int sysprops_open_exclusive(void);
void sysprops_close(int fd);

/* Returns what the ioctl does, or a negative errno. */
int sysprops_ioctl_on(int fd, unsigned long command, const void *args);

/* The same, on the descriptor that the library keeps. */
int sysprops_ioctl(unsigned long command, const void *args);

/* The same, on a descriptor that is closed again: a process that only reads holds none. */
int sysprops_ioctl_once(unsigned long command, const void *args);

#pragma GCC visibility pop

static inline __u64 sysprops_address(const void *pointer)
{
	return (uintptr_t)pointer;
}

/* Lengths are cut just past each limit, where the module refuses them. */
static inline __u32 sysprops_length(const char *text, size_t max)
{
	return text ? strnlen(text, max + 1) : 0;
}

#endif /* SYSPROPS_LIB_DEVICE_H */
