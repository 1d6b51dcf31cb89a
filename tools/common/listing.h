/* SPDX-License-Identifier: MIT */
/* A sorted copy of the store, and getprop's way of printing it. */
#ifndef TOOLS_LISTING_H
#define TOOLS_LISTING_H

#include <stddef.h>
#include <sysprops.h>

#include "util/array.h"

struct listing {
	ARRAY_OF(struct sysprops_property);
};

/* Copies what may be read and starts with one of @prefixes, or all if there are none. */
int listing_take(struct listing *listing, char *const *prefixes, size_t prefix_count);
/* The same, as of one moment. */
int listing_take_snapshot(struct listing *listing, char *const *prefixes, size_t prefix_count);
void listing_free(struct listing *listing);

/* Writes @text to stdout, escaped if that is a terminal. */
void listing_print_text(const char *text);

/* Writes the line "[name]: [value]" to stdout. */
void listing_print_line(const char *name, const char *value);

#endif /* TOOLS_LISTING_H */
