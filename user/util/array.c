// SPDX-License-Identifier: MIT
#include "util/array.h"

#include <string.h>

/* Zeroes the item at @count and the one after it, which ends an array of pointers. */
void *array_grow(void *items, size_t count, size_t *capacity, size_t item_size)
{
	if (count + 2 > *capacity) {
		*capacity = *capacity ? 2 * *capacity : 4;
		items = xreallocarray(items, *capacity, item_size);
	}
	memset((char *)items + count * item_size, 0, 2 * item_size);
	return items;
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
	free(strings->items[0]);
	memmove((void *)strings->items, (void *)(strings->items + 1),
		strings->count-- * sizeof(char *));
}

void strings_free(struct strings *strings)
{
	array_for_each(text, strings)
		free(*text);
	free((void *)strings->items);
	*strings = (struct strings){};
}
