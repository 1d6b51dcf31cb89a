/* SPDX-License-Identifier: MIT */
/* Allocation that cannot fail: with no memory left, the program says so and exits. */
#ifndef SYSPROPS_UTIL_ALLOC_H
#define SYSPROPS_UTIL_ALLOC_H

#include <stdarg.h>
#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#ifndef __printf
#define __printf(string, first) __attribute__((format(printf, string, first)))
#endif
#define __nonnull_result __attribute__((returns_nonnull))

__nonnull_result void *xcalloc(size_t count, size_t size);
__nonnull_result void *xreallocarray(void *memory, size_t count, size_t size);
__nonnull_result char *xstrdup(const char *text);
__nonnull_result char *xstrndup(const char *text, size_t len);
__nonnull_result __printf(1, 2) char *xasprintf(const char *format, ...);
__nonnull_result __printf(1, 0) char *xvasprintf(const char *format, va_list args);

#endif /* SYSPROPS_UTIL_ALLOC_H */
