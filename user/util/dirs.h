/* SPDX-License-Identifier: MIT */
/* Makes directories. */
#ifndef SYSPROPS_UTIL_DIRS_H
#define SYSPROPS_UTIL_DIRS_H

#include <sys/types.h>

/* Makes each missing directory above @path. Returns 0 or a negative errno. */
int make_parents(const char *path, mode_t mode);

#endif /* SYSPROPS_UTIL_DIRS_H */
