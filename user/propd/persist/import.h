/* SPDX-License-Identifier: MIT */
/* Takes over the values in Android's persistent_properties, once. */
#ifndef SYSPROPS_PERSIST_IMPORT_H
#define SYSPROPS_PERSIST_IMPORT_H

#include "saved/scan.h"

/*
 * Adds to @scan, and saves, each value that has no file of its own. Returns 0, also after reporting
 * a file that it cannot use; or a negative errno if the disk failed, and then it must be called
 * again before anything else is saved.
 */
int import_once(struct scan *scan);

#endif /* SYSPROPS_PERSIST_IMPORT_H */
