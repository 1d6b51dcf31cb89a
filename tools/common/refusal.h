/* SPDX-License-Identifier: MIT */
/* Says why the module refused, in terms of the caller and of the rule that it lacks. */
#ifndef TOOLS_REFUSAL_H
#define TOOLS_REFUSAL_H

#include <sysprops.h>

/* Holds any sentence of refusal_describe(). */
#define REFUSAL_SIZE (6 * (SYSPROPS_TEXT_MAX + 1))

enum refusal_access {
	REFUSAL_SET,
	REFUSAL_READ,
};

/* Returns the cause of @error, in @buffer or static, for the name that @about explains. */
const char *refusal_describe(char buffer[REFUSAL_SIZE], int error, enum refusal_access access,
			     const struct sysprops_explanation *about);

/* Prints "cannot read NAME: cause". */
void refusal_report_read(const char *name, int error);

/*
 * Prints "cannot VERB NAME: cause" for a change that gave @error and @reply, or
 * that it is live but not saved. Returns the exit status.
 */
int refusal_report_change(const char *verb, const struct sysprops_change *change, int error,
			  const struct sysprops_reply *reply);

/* Prints "SUBJECT live but not saved: cause", for SYSPROPS_E_NOT_SAVED. */
void refusal_report_not_saved(const char *subject, const struct sysprops_reply *reply);

#endif /* TOOLS_REFUSAL_H */
