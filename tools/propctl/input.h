/* SPDX-License-Identifier: MIT */
/* A file named on the command line of check or load. */
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include "parse/props/props.h"

struct input {
	const char *path;
	/* One of these is filled: the first for Android's persistent_properties. */
	struct buffer saved;
	struct text text;
};

/* "-" is standard input. Returns false after a diagnostic, with the input empty. */
bool input_read(struct input *input, const char *path, struct diag *diag);
void input_parse_props(struct input *input, struct props *props);
void input_free(struct input *input);

/* Exits unless @word names a dialect. */
enum dialect input_parse_dialect(const char *word);

#endif /* TOOLS_INPUT_H */
