/* SPDX-License-Identifier: MIT */
/* Arrays that grow. A zeroed one is empty. Adding an item moves the others. */
#ifndef SYSPROPS_UTIL_ARRAY_H
#define SYSPROPS_UTIL_ARRAY_H

#include <stdbool.h>
#include <stdlib.h>

#include "util/buffer.h"

/* As in: struct { ARRAY_OF(struct rule); } rules; */
#define ARRAY_OF(type)       \
	typeof(type) *items; \
	size_t count;        \
	size_t capacity

/* Appends a zeroed item, and returns a pointer to it. */
#define array_push(array)                                                                       \
	({                                                                                      \
		typeof(array) grown = (array);                                                  \
		grown->items = (typeof(grown->items))array_grow((void *)grown->items,           \
								grown->count, &grown->capacity, \
								sizeof(typeof(*grown->items))); \
		&grown->items[grown->count++];                                                  \
	})

/* Gives back the room to spare, where arrays are many. One of pointers loses its closing NULL. */
#define array_trim(array)                                                                  \
	({                                                                                 \
		typeof(array) trimmed = (array);                                           \
		trimmed->items = (typeof(trimmed->items))array_move(                       \
			(void *)trimmed->items, trimmed->count * sizeof(*trimmed->items)); \
		trimmed->capacity = trimmed->count;                                        \
	})

/* Declares @item, a pointer to each item in turn. */
#define array_for_each(item, array)                                   \
	for (typeof(typeof(*(array)->items) *) item = (array)->items; \
	     (item) && (item) < (array)->items + (array)->count; (item)++)

__nonnull_result void *array_grow(void *items, size_t count, size_t *capacity, size_t item_size);
void *array_move(void *items, size_t size);

/* An array that owns its strings. A NULL follows the last, so @items can serve as an argv. */
struct strings {
	ARRAY_OF(char *);
};

/* Takes over @text, and returns it. */
char *strings_take(struct strings *strings, char *text);
/* Adds a copy of @text, and returns the copy. */
char *strings_add(struct strings *strings, const char *text);
bool strings_has(const struct strings *strings, const char *text);
/* Takes over @words, each ended by a NUL, as one block. Nothing can be added to the result. */
struct strings strings_split(struct buffer *words);
void strings_sort(struct strings *strings);
/* There must be one. */
void strings_drop_first(struct strings *strings);
void strings_free(struct strings *strings);

#endif /* SYSPROPS_UTIL_ARRAY_H */
