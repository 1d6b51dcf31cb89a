/* SPDX-License-Identifier: MIT */
/* Relabels files from file_contexts, for any thread. */
#ifndef SYSPROPS_PROPD_RESTORECON_H
#define SYSPROPS_PROPD_RESTORECON_H

#include <stdbool.h>

/*
 * Follows no link and crosses no mount. Without SELinux there is nothing to do, and it succeeds.
 * A tree can take long, so keep that off the main thread. Returns 0 or a negative errno.
 */
int restorecon(const char *path, bool recursive);

#endif /* SYSPROPS_PROPD_RESTORECON_H */
