/* SPDX-License-Identifier: MIT */
/* Finds the directory of saved values, which may be missing, or come and go with a mount. */
#ifndef SYSPROPS_PERSIST_LOCATION_H
#define SYSPROPS_PERSIST_LOCATION_H

#include "parse/config.h"
#include "saved/directory.h"

/* Where the path has led. All are 64 bits wide, since the restart record holds them as such. */
struct location {
	/* Of the path; 0 if it has led nowhere yet. */
	uint64_t path_crc;
	uint64_t device;
	/* The length of the path of the mount point. */
	uint64_t mount_depth;
	/* Both are 0 for a directory that has yet to be made. */
	uint64_t inode;
	uint64_t birth_ns;
};

struct locator {
	const char *awaited_mount;
	bool is_default;
	struct location last;
};

void locator_init(struct locator *locator, const struct config *config);

/*
 * Opens @directory, and sets @locator's last location. A missing directory is made if @create, and
 * otherwise counts as an empty one with an fd of -1. Returns 0, -ENOMEDIUM while its file system is
 * not mounted, or another negative errno.
 */
int locator_open(struct locator *locator, struct directory *directory, bool create);

bool location_same_directory(const struct location *a, const struct location *b);
/* Also true if the directory was removed or replaced, so long as no mount has covered it. */
bool location_same_disk(const struct location *a, const struct location *b);

#endif /* SYSPROPS_PERSIST_LOCATION_H */
