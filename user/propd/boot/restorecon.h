/* SPDX-License-Identifier: MIT */
/* Relabels files from file_contexts. */
#ifndef SYSPROPS_BOOT_RESTORECON_H
#define SYSPROPS_BOOT_RESTORECON_H

#include "propd/core/propd.h"

/* Learns which file_contexts to use. */
void restorecon_configure(const struct config *config);

/*
 * Below @path it follows no link and crosses no mount. It logs no path. Without SELinux, or on a
 * file system that holds no labels, there is nothing to do, and it succeeds. Only for a child
 * that soon exits. Returns 0 or a negative errno.
 */
int restorecon(const char *path, bool recursive);

/*
 * The main thread calls these round the fork of that child. The first returns false while another
 * thread is in libselinux, whose locks the child would inherit; try again after RESTORECON_RETRY_MS.
 */
#define RESTORECON_RETRY_MS 100
bool restorecon_before_fork(void);
void restorecon_after_fork(void);

/*
 * Labels the file just made at @path, by way of @handle, a link in /proc/self/fd. @type is S_IF*.
 * With no rule, or no file_contexts, it keeps its directory's label. For any thread.
 */
void restorecon_new(const char *path, const char *handle, mode_t type);
/* From the main thread, afterwards: lets go of file_contexts, unless more files follow soon. */
void restorecon_rest(void);

#endif /* SYSPROPS_BOOT_RESTORECON_H */
