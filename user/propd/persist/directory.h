/* SPDX-License-Identifier: MIT */
/* The directory of saved values, which may be missing, or come and go with a mount. */
#ifndef SYSPROPS_PERSIST_DIRECTORY_H
#define SYSPROPS_PERSIST_DIRECTORY_H

#include "propd/core/propd.h"

/* Zero for a directory that has yet to be made. */
struct directory_id {
	uint64_t device;
	uint64_t inode;
	uint64_t birth_ns;
};

struct directory {
	const char *path;
	/* -1 between jobs, so that the file system can be unmounted. */
	int fd;
	struct directory_id id;
	/* Why the last job failed as a whole, as a sentence. */
	char *failure;
	/* After a failed sync, what the directory shows may not be on disk. */
	bool sync_failed;

	char *awaited_mount;
	bool is_default;
	bool was_mounted;
};

static inline bool directory_id_equal(const struct directory_id *a, const struct directory_id *b)
{
	return a->device == b->device && a->inode == b->inode && a->birth_ns == b->birth_ns;
}

void directory_init(struct directory *directory, const struct config *config);

/*
 * Sets @directory's fd and id. A missing directory is made if @create, and otherwise counts as an
 * empty one with an fd of -1. Returns 0, -ENOMEDIUM while its file system is not mounted, or
 * another negative errno.
 */
int directory_open(struct directory *directory, bool create);
void directory_close(struct directory *directory);

/* Makes renames and removals durable. Returns 0 or a negative errno. */
int directory_sync(struct directory *directory);

/* Sets @directory's failure to "cannot @action PATH: cause", and returns the negative @error. */
int directory_fail(struct directory *directory, int error, const char *action);

#endif /* SYSPROPS_PERSIST_DIRECTORY_H */
