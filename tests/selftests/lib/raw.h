/* SPDX-License-Identifier: MIT */
/* The device as it is without the library. */
#ifndef SELFTESTS_RAW_H
#define SELFTESTS_RAW_H

#include <sysprops.h>

#define DEVICE "/dev/" SYSPROPS_DEVICE_NAME

#define ADDRESS(pointer) ((__u64)(uintptr_t)(pointer))
#define BAD_ADDRESS 8

/* The argument of an ioctl, with its size filled in. */
#define ARGS(kind, ...)                                                                  \
	((struct sysprops_##kind##_args){ .size = sizeof(struct sysprops_##kind##_args), \
					  __VA_ARGS__ })

/* Fills a string's pointer and its length. */
#define STRING(field, text) .field = ADDRESS(text), .field##_len = strlen(text)

int open_device(void);

/* Returns what the ioctl does, or a negative errno. */
int call(int fd, unsigned long command, const void *args);
int set_through(int fd, const char *name, const char *value);

const struct sysprops_area_header *map_area(int fd);

/* Goes by the index alone, so it touches no record. Nothing may be changing. */
const struct sysprops_record *find_record(const struct sysprops_area_header *area,
					  const char *name);

#endif /* SELFTESTS_RAW_H */
