/* SPDX-License-Identifier: MIT */
/* Expands ${name}, ${name:-default} and $$. */
#ifndef SYSPROPS_PARSE_EXPAND_H
#define SYSPROPS_PARSE_EXPAND_H

#include "parse/diag.h"
#include "util/buffer.h"

/* Returns the value, which need last only until the next call, or NULL if it is unset. */
typedef const char *expand_lookup_fn(void *cookie, const char *name);

/*
 * Returns the expansion for the caller to free, or NULL after an error: bad syntax, or an unset or
 * empty property with no default. What a property holds is never expanded again, nor reported.
 * With a NULL @lookup only the syntax is checked.
 */
char *expand(const char *text, expand_lookup_fn *lookup, void *cookie, struct place place,
	     struct diag *diag);

/*
 * Before Android 11, a name with no braces ran from its $ to the end of the word. This appends
 * @word, with braces round such a name, and warns of it.
 */
void expand_add_braces(struct buffer *out, const char *word, struct place place, struct diag *diag);

#endif /* SYSPROPS_PARSE_EXPAND_H */
