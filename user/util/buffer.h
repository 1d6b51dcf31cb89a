/* SPDX-License-Identifier: MIT */
/* Bytes that grow, always followed by a NUL. A zeroed buffer is empty. */
#ifndef SYSPROPS_UTIL_BUFFER_H
#define SYSPROPS_UTIL_BUFFER_H

#include "util/alloc.h"

struct buffer {
	char *data; /* NULL until something is added */
	size_t len;
	size_t capacity;
};

/* Returns room for @len more bytes and a NUL; buffer_set_len() then takes them in. */
char *buffer_reserve(struct buffer *buffer, size_t len);
void buffer_set_len(struct buffer *buffer, size_t len);
void buffer_add(struct buffer *buffer, const void *bytes, size_t len);
void buffer_add_char(struct buffer *buffer, char c);
void buffer_add_string(struct buffer *buffer, const char *text);
__printf(2, 3) void buffer_printf(struct buffer *buffer, const char *format, ...);
/* Returns the contents; never NULL. */
const char *buffer_string(const struct buffer *buffer);
/* Returns the contents for the caller to free, never NULL, and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer);
void buffer_free(struct buffer *buffer);

#endif /* SYSPROPS_UTIL_BUFFER_H */
