// SPDX-License-Identifier: MIT
#include "util/buffer.h"

#include <stdlib.h>
#include <string.h>

char *buffer_reserve(struct buffer *buffer, size_t len)
{
	if (!buffer->data || len >= buffer->capacity - buffer->len) {
		buffer->capacity = 2 * buffer->len + len + 16;
		buffer->data = xreallocarray(buffer->data, buffer->capacity, 1);
		buffer->data[buffer->len] = '\0';
	}
	return buffer->data + buffer->len;
}

void buffer_set_len(struct buffer *buffer, size_t len)
{
	buffer->len = len;
	if (buffer->data)
		buffer->data[len] = '\0';
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t len)
{
	if (!len)
		return;
	memcpy(buffer_reserve(buffer, len), bytes, len);
	buffer_set_len(buffer, buffer->len + len);
}

void buffer_add_char(struct buffer *buffer, char c)
{
	buffer_add(buffer, &c, 1);
}

void buffer_add_string(struct buffer *buffer, const char *text)
{
	buffer_add(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	buffer_add_string(buffer, text);
	free(text);
}

const char *buffer_string(const struct buffer *buffer)
{
	return buffer->data ?: "";
}

char *buffer_take(struct buffer *buffer)
{
	char *data = buffer->data ?: xstrdup("");

	*buffer = (struct buffer){};
	return data;
}

void buffer_free(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){};
}
