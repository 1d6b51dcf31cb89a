/* SPDX-License-Identifier: MIT */
/* Android's prop_info: a handle that the process keeps for good, one for each name. */
#ifndef SYSPROPS_ANDROID_INFO_H
#define SYSPROPS_ANDROID_INFO_H

#include <sysprops.h>

/* A value of ro.*, which is never changed or freed. */
struct sysprops_kept {
	uint64_t serial;
	char value[];
};

struct prop_info {
	struct sysprops_handle handle;
	const struct sysprops_kept *kept; /* the last that was handed out, or NULL */
	struct prop_info *next;
	bool read_only;
	char name[];
};

/* All of these are safe in a signal handler, and NULL means no memory. */
#pragma GCC visibility push(hidden)

/* Finds or makes the one for a legal @name. */
struct prop_info *sysprops_intern(const char *name, size_t len);
const struct sysprops_kept *sysprops_keep(struct prop_info *info, const char *value, size_t len,
					  uint64_t serial);

#pragma GCC visibility pop

#endif /* SYSPROPS_ANDROID_INFO_H */
