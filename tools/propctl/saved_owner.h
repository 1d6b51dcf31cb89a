/* SPDX-License-Identifier: MIT */
/* Whether a running propd uses a directory of saved values. */
#ifndef TOOLS_SAVED_OWNER_H
#define TOOLS_SAVED_OWNER_H

#include <stdbool.h>

/* Returns false, having said why, if one does or may. Call it before any use of the library. */
bool saved_owner_is_absent(int directory_fd, const char *path);

#endif /* TOOLS_SAVED_OWNER_H */
