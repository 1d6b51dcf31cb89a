/* SPDX-License-Identifier: MIT */
/* selinux.restorecon_recursive: relabels one tree at a time, in a child process. */
#ifndef SYSPROPS_BOOT_RELABEL_H
#define SYSPROPS_BOOT_RELABEL_H

#include "util/buffer.h"

/* Tells of trees that an earlier propd left unfinished. */
void relabel_start(void);
/* Returns at once. */
void relabel_request(const char *path);
void relabel_report(struct buffer *report);

#endif /* SYSPROPS_BOOT_RELABEL_H */
