/* SPDX-License-Identifier: MIT */
/* Relabels files from file_contexts. */
#ifndef SYSPROPS_PROPD_RESTORECON_H
#define SYSPROPS_PROPD_RESTORECON_H

#include "propd/propd.h"

/* Learns which file_contexts to use. */
void restorecon_configure(const struct config *config);

/*
 * Follows no link and crosses no mount. Without SELinux there is nothing to do, and it succeeds.
 * Each call reads file_contexts afresh and a tree can take long, so make it in a child process, or
 * on one thread that is not the main one. Returns 0 or a negative errno.
 */
int restorecon(const char *path, bool recursive);

#endif /* SYSPROPS_PROPD_RESTORECON_H */
