/* SPDX-License-Identifier: MIT */
/* Expands ${name}, ${name:-default} and $$. */
#ifndef SYSPROPS_PARSE_EXPAND_H
#define SYSPROPS_PARSE_EXPAND_H

#include "parse/diag.h"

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
 * Before Android 11, a name with no braces ran from its $ to the end of the word. If *@word has
 * one, this warns, frees it, and puts the same with braces in its place.
 */
void expand_add_braces(char **word, struct place place, struct diag *diag);

#endif /* SYSPROPS_PARSE_EXPAND_H */
