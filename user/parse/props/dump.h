/* SPDX-License-Identifier: MIT */
/* The format of propctl dump: a header, then name="value" lines that hold any value exactly. */
#ifndef SYSPROPS_PARSE_PROPS_DUMP_H
#define SYSPROPS_PARSE_PROPS_DUMP_H

#include "parse/props/props.h"

#define DUMP_MARK "# sysprops dump "
#define DUMP_HEADER DUMP_MARK "1\n"

/* Appends one property's line. */
void dump_add(struct buffer *out, const char *name, const char *value);

/* Works in place. Returns NULL, or what is wrong. */
const char *dump_unquote(char *value);

bool dump_is(const struct text *text);
void dump_parse(struct props *props, struct text *text);

#endif /* SYSPROPS_PARSE_PROPS_DUMP_H */
