// SPDX-License-Identifier: MIT
#include "util/array.h"

#include <string.h>

#define COPIED_SIZE_MAX 4096

/* Zeroes the item at @count and the one after it, which ends an array of pointers. */
void *array_grow(void *items, size_t count, size_t *capacity, size_t item_size)
{
	if (count + 2 > *capacity) {
		*capacity = count < 2 ? 4 : 2 * count + 2;
		items = xreallocarray(items, *capacity, item_size);
	}
	memset((char *)items + count * item_size, 0, 2 * item_size);
	return items;
}

/* A small one is copied, because the tail that realloc() cuts off is seldom wanted again. */
void *array_move(void *items, size_t size)
{
	void *moved;

	if (size > COPIED_SIZE_MAX)
		return xreallocarray(items, size, 1);
	moved = size ? memcpy(xcalloc(1, size), items, size) : NULL;
	free(items);
	return moved;
}

char *strings_take(struct strings *strings, char *text)
{
	*array_push(strings) = text;
	return text;
}

char *strings_add(struct strings *strings, const char *text)
{
	return strings_take(strings, xstrdup(text));
}

bool strings_has(const struct strings *strings, const char *text)
{
	array_for_each(item, strings)
		if (!strcmp(*item, text))
			return true;
	return false;
}

/* A capacity of 0 marks the result. */
struct strings strings_split(struct buffer *words)
{
	size_t len = words->len, count = 0;
	char **items, *at;

	for (size_t i = 0; i < len; i++)
		count += !words->data[i];
	items = (char **)xreallocarray(buffer_take(words), (count + 1) * sizeof(char *) + len, 1);
	at = memmove((void *)(items + count + 1), (void *)items, len);
	for (size_t i = 0; i < count; i++) {
		items[i] = at;
		at += strlen(at) + 1;
	}
	items[count] = NULL;
	return (struct strings){ items, count, 0 };
}

static int compare_strings(const void *left, const void *right)
{
	return strcmp(*(char *const *)left, *(char *const *)right);
}

void strings_sort(struct strings *strings)
{
	if (strings->count)
		qsort((void *)strings->items, strings->count, sizeof(char *), compare_strings);
}

void strings_drop_first(struct strings *strings)
{
	if (strings->capacity)
		free(strings->items[0]);
	memmove((void *)strings->items, (void *)(strings->items + 1),
		strings->count-- * sizeof(char *));
}

void strings_free(struct strings *strings)
{
	for (size_t i = 0; strings->capacity && i < strings->count; i++)
		free(strings->items[i]);
	free((void *)strings->items);
	*strings = (struct strings){};
}
