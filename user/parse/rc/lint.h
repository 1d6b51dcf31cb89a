/* SPDX-License-Identifier: MIT */
/* Finds what is legal in a whole script, yet cannot be what its author meant. */
#ifndef SYSPROPS_PARSE_RC_LINT_H
#define SYSPROPS_PARSE_RC_LINT_H

#include "parse/rc/rc.h"

struct rc_lint {
	struct diag *diag;
	/* Returns a name's type as the contexts spell it, or NULL. It may itself be NULL. */
	expand_lookup_fn *type_of;
	void *cookie;
	/* NULL, or the names of services that are not in rc files. */
	const struct map *units;
	/* NULL, or the board's tree. A program that is missing there is reported. */
	const char *root;
};

void rc_lint(const struct rc_script *script, const struct rc_lint *lint);

static inline bool rc_may_be_absolute(const char *program)
{
	return *program == '/' || *program == '$';
}

/* For lint.c: a program and its arguments, of a service or an exec. */
void rc_lint_program(char *const *argv, struct place place, const struct rc_lint *lint);

#endif /* SYSPROPS_PARSE_RC_LINT_H */
