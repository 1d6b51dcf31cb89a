/* SPDX-License-Identifier: MIT */
#ifndef SYSPROPS_UTIL_BACKLOG_H
#define SYSPROPS_UTIL_BACKLOG_H

#include <limits.h>

/* The kernel cuts it to net.core.somaxconn. musl's SOMAXCONN is only 128. */
#define LONGEST_BACKLOG INT_MAX

#endif /* SYSPROPS_UTIL_BACKLOG_H */
