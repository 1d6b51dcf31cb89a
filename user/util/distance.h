/* SPDX-License-Identifier: MIT */
/* Tells a misspelt keyword from another word. */
#ifndef SYSPROPS_UTIL_DISTANCE_H
#define SYSPROPS_UTIL_DISTANCE_H

#include <stddef.h>

#define DISTANCE_KEY_MAX 32

/* Returns how many characters must be added, dropped or changed to make the lower-case @key of @word. */
size_t distance(const char *word, size_t len, const char *key);

#endif /* SYSPROPS_UTIL_DISTANCE_H */
