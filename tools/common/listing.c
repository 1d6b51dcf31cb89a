// SPDX-License-Identifier: MIT
#include "listing.h"

#include <common/base.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "print.h"

#define HEAP_STEP (16 << 20)

struct collector {
	struct listing *listing;
	char *const *prefixes;
	size_t prefix_count;
};

static bool is_wanted(const struct collector *collector, const struct sysprops_property *property)
{
	for (size_t i = 0; i < collector->prefix_count; i++)
		if (sysprops_has_prefix(property->name, property->name_len, collector->prefixes[i]))
			return true;
	return !collector->prefix_count;
}

static int collect(const struct sysprops_property *property, void *cookie)
{
	struct collector *collector = cookie;
	struct sysprops_property *copy;

	if (is_wanted(collector, property)) {
		copy = array_push(collector->listing);
		*copy = *property;
		copy->name = xstrdup(property->name);
		copy->value = xstrdup(property->value);
	}
	return 0;
}

static int compare_names(const void *left, const void *right)
{
	const struct sysprops_property *a = left, *b = right;

	return strcmp(a->name, b->name);
}

/* Untouched address space is free, and saves a system call for each 128 KiB copied. */
static void grow_heap_in_large_steps(void)
{
#ifdef M_TOP_PAD
	mallopt(M_TOP_PAD, HEAP_STEP);
#endif
}

int listing_take(struct listing *listing, char *const *prefixes, size_t prefix_count)
{
	struct collector collector = { listing, prefixes, prefix_count };
	int error;

	*listing = (struct listing){ 0 };
	grow_heap_in_large_steps();
	error = sysprops_foreach(collect, &collector);
	if (error)
		listing_free(listing);
	else if (listing->count)
		qsort(listing->items, listing->count, sizeof(*listing->items), compare_names);
	return error;
}

int listing_take_snapshot(struct listing *listing, char *const *prefixes, size_t prefix_count)
{
	struct collector collector = { .listing = listing };

	*listing = (struct listing){ 0 };
	return sysprops_snapshot((const char *const *)prefixes, prefix_count, collect, &collector);
}

void listing_free(struct listing *listing)
{
	array_for_each(property, listing) {
		free((char *)property->name);
		free((char *)property->value);
	}
	free(listing->items);
	*listing = (struct listing){ 0 };
}

void listing_print_text(const char *text)
{
	static int terminal = -1;

	if (terminal < 0)
		terminal = isatty(STDOUT_FILENO);
	if (terminal)
		print_escaped(stdout, text);
	else
		fputs(text, stdout);
}

void listing_print_line(const char *name, const char *value)
{
	putchar('[');
	fputs(name, stdout);
	fputs("]: [", stdout);
	listing_print_text(value);
	fputs("]\n", stdout);
}
