/* SPDX-License-Identifier: MIT */
/* Android's prop_info: a handle that the process keeps for good, one for each name. */
#ifndef SYSPROPS_ANDROID_INFO_H
#define SYSPROPS_ANDROID_INFO_H

#include <sysprops.h>

struct prop_info {
	struct sysprops_handle handle;
	struct prop_info *next;
	char name[];
};

/* Finds or makes the one for a legal @name. NULL means no memory. Safe in a signal handler. */
struct prop_info *sysprops_intern(const char *name, size_t len);

#endif /* SYSPROPS_ANDROID_INFO_H */
