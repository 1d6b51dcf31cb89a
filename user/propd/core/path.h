/* SPDX-License-Identifier: MIT */
/*
 * Reaches files as root without letting another user steer us elsewhere. For any thread.
 * Functions that can fail return NULL, or a cause that holds no part of the path.
 */
#ifndef SYSPROPS_CORE_PATH_H
#define SYSPROPS_CORE_PATH_H

#include <stddef.h>
#include <sys/stat.h>

struct path {
	int directory;
	char *name; /* the last part, within @directory */
	/* The rest is valid once the file itself is open. */
	int fd; /* O_PATH, or -1 */
	struct stat status;
	char proc[32]; /* names @fd, for the calls that take no descriptor */
};

/* Opens the directory that holds the last part. Call path_close() whatever the result. */
const char *path_walk(struct path *path, const char *text);
/* Opens the last part as well. Leaves errno at ENOENT if that is why it failed. */
const char *path_open_last(struct path *path);
/* Both in one. */
const char *path_open(struct path *path, const char *text);
/* Likewise, but a link at the end is followed on the same terms as one on the way. */
const char *path_open_target(struct path *path, const char *text);
void path_close(struct path *path);

/* Returns the cause of the system call that gave @result, if that is negative. */
const char *fault_of(long result);
const char *write_all(int fd, const char *bytes, size_t len);

#endif /* SYSPROPS_CORE_PATH_H */
