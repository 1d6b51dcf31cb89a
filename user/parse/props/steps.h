/* SPDX-License-Identifier: MIT */
/* The lines that the input of propctl load --atomic has beyond those of a prop file or a dump. */
#ifndef SYSPROPS_PARSE_PROPS_STEPS_H
#define SYSPROPS_PARSE_PROPS_STEPS_H

#include "parse/props/props.h"

enum step_kind {
	STEP_DELETE, /* delete NAME */
	STEP_EXPECT, /* expect NAME=VALUE */
	STEP_EXPECT_UNSET, /* expect-unset NAME */
};

struct step {
	enum step_kind kind;
	char *name;
	char *value; /* for STEP_EXPECT */
	struct place place;
};

struct steps {
	ARRAY_OF(struct step);
};

/* Adds such lines of @text to @steps, and turns them into comments for props_parse(). */
void steps_take(struct steps *steps, struct text *text, struct diag *diag);
void steps_free(struct steps *steps);

#endif /* SYSPROPS_PARSE_PROPS_STEPS_H */
