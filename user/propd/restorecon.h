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

/*
 * Labels the file just made at @path, by way of @handle, a link in /proc/self/fd. @type is S_IF*.
 * With no rule, or no file_contexts, it keeps its directory's label. For any thread.
 */
void restorecon_new(const char *path, const char *handle, mode_t type);

#endif /* SYSPROPS_PROPD_RESTORECON_H */
