/* SPDX-License-Identifier: MIT */
#ifndef SYSPROPS_UTIL_FILE_NAME_H
#define SYSPROPS_UTIL_FILE_NAME_H

#include <string.h>

/* Points to what follows the last slash. musl has only the basename() that may edit its path. */
static inline const char *file_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

#endif /* SYSPROPS_UTIL_FILE_NAME_H */
