/* SPDX-License-Identifier: MIT */
/*
 * Finds a board's paths in a copy of its tree, whose absolute links must not lead to this
 * machine's files. A firmware dump, with system/system and boot/ramdisk, counts as such a tree.
 */
#ifndef SYSPROPS_PARSE_ROOT_H
#define SYSPROPS_PARSE_ROOT_H

#include <stdbool.h>

/* With a NULL @root, @path stands for itself. The caller frees each result. */
char *root_follow(const char *root, const char *path);
/* Leaves a link at the end of @path alone unless it leads to a directory, for FILE_NO_LINK. */
char *root_path(const char *root, const char *path);
bool root_has(const char *root, const char *path);

#endif /* SYSPROPS_PARSE_ROOT_H */
