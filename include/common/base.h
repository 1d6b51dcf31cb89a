/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Lets the headers beside this one build in the module and in userspace. */
#ifndef SYSPROPS_COMMON_BASE_H
#define SYSPROPS_COMMON_BASE_H

#include <linux/sysprops.h>

#ifdef __KERNEL__
#include <linux/string.h>
#else
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#endif

/* Inlined with a literal, these need no call. */
static inline __attribute__((always_inline)) bool sysprops_has_prefix(const char *text, size_t len,
								      const char *prefix)
{
	return len >= __builtin_strlen(prefix) &&
	       !__builtin_memcmp(text, prefix, __builtin_strlen(prefix));
}

static inline __attribute__((always_inline)) bool sysprops_equals(const char *text, size_t len,
								  const char *word)
{
	return len == strlen(word) && !memcmp(text, word, len);
}

#endif /* SYSPROPS_COMMON_BASE_H */
