/* SPDX-License-Identifier: MIT */
/* next_boot.NAME holds a value that NAME takes at the next boot. */
#ifndef SYSPROPS_PERSIST_STAGING_H
#define SYSPROPS_PERSIST_STAGING_H

#include "saved/scan.h"

/*
 * Moves each value that an earlier boot staged to its name: live, on disk and in @scan. Returns 0,
 * or a negative errno if the disk failed, and then it must be called again before anything else is
 * saved.
 */
int staging_apply(struct scan *scan, bool is_known_disk);

#endif /* SYSPROPS_PERSIST_STAGING_H */
