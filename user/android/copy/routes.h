/* SPDX-License-Identifier: MIT */
/* The rules by which bionic finds the file that a name is in. */
#ifndef SYSPROPS_ANDROID_COPY_ROUTES_H
#define SYSPROPS_ANDROID_COPY_ROUTES_H

#include "parse/rules/contexts.h"

/*
 * Reads the contexts at @path into @routes, for contexts_free(). Bionic knows only exact names and
 * longest prefixes, so what @dialect adds to those is spelt out. Returns 0 or a negative errno.
 */
int routes_read(struct contexts *routes, const char *path, enum dialect dialect);
/* Every name has one. */
const char *routes_label(const struct contexts *routes, const char *name);

/* Appends the file "property_info", of Android 9 and later. */
void routes_to_property_info(const struct contexts *routes, struct buffer *file);

#endif /* SYSPROPS_ANDROID_COPY_ROUTES_H */
