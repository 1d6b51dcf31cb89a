// SPDX-License-Identifier: MIT
#include "util/dirs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "util/alloc.h"

int make_parents(const char *path, mode_t mode)
{
	char *partial = xstrdup(path), *slash = partial;
	int error = 0;

	while (!error && *slash && (slash = strchr(slash + 1, '/'))) {
		*slash = '\0';
		if (mkdir(partial, mode) && errno != EEXIST)
			error = -errno;
		*slash = '/';
	}
	free(partial);
	return error;
}
