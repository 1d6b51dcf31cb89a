/* SPDX-License-Identifier: MIT */
/* An open directory of saved values. */
#ifndef SYSPROPS_SAVED_DIRECTORY_H
#define SYSPROPS_SAVED_DIRECTORY_H

#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "parse/diag.h"
#include "util/map.h"

/* What a file system can do with files and their names. */
struct directory_traits {
	size_t name_max;
	/* Its mount gives files their owner, and a rename is not one step on the disk. */
	bool is_fat;
	/* Elsewhere, as on FUSE, syncfs() may return before the data is safe. */
	bool has_reliable_syncfs;
	bool in_memory;
};

struct directory {
	const char *path;
	/* In propd, -1 between jobs, so that the file system can be unmounted. */
	int fd;
	struct directory_traits traits;
	/* Hears of each file that is moved aside or replaced. */
	struct diag *diag;
	/* Another machine's: its mount here says nothing of who may write it there. */
	bool is_foreign;
	/* NULL, or labels what was just made in it. Returns 0 or a negative errno. */
	int (*label)(const struct directory *directory, int fd);

	/* Why the last job failed as a whole, as a sentence. */
	char *failure;
	/* After a failed sync, what the directory shows may not be on disk. */
	bool sync_failed;
	/* Where case is ignored, the files' names as they are spelled. It ends with the job. */
	struct map spellings;
};

/* The error where the mount makes new files another user's, or writable by others. */
#define DIRECTORY_E_SHARED ENOTUNIQ

struct directory_traits directory_traits_of(int fd);

/* Makes each directory of @rest below @fd, which it closes. Returns the last one's, or -errno. */
int directory_make(int fd, const char *rest);
void directory_close(struct directory *directory);

/* Calls @visit with each file's name. Returns 0, or the last error of its own or of @visit. */
int directory_walk(const struct directory *directory, int (*visit)(const char *file, void *cookie),
		   void *cookie);

/* Makes renames and removals durable. Returns 0 or a negative errno. */
int directory_sync(struct directory *directory);

/* Takes over @sentence as @directory's failure, and returns the negative @error. */
int directory_fail_with(struct directory *directory, int error, char *sentence);
/* Likewise with the sentence "cannot @action PATH: cause". */
int directory_fail(struct directory *directory, int error, const char *action);

#endif /* SYSPROPS_SAVED_DIRECTORY_H */
