/* SPDX-License-Identifier: MIT */
/* Tells the kinds of file that check reads apart. */
#ifndef TOOLS_FILE_KIND_H
#define TOOLS_FILE_KIND_H

#include "input.h"

/* Each kind can bear on those after it. */
enum file_kind {
	FILE_KIND_CONFIG,
	FILE_KIND_CONTEXTS,
	FILE_KIND_ACL,
	FILE_KIND_PROP,
	FILE_KIND_RC,
	/* propd itself reads none of these. */
	FILE_KIND_SEAPP,
	FILE_KIND_MAC,
	FILE_KIND_OTHER,
	FILE_KIND_COUNT,
};

/* Exits unless @word names a kind. */
enum file_kind file_kind_parse(const char *word);
/* Goes by the end of the name, or else by the first statement. */
enum file_kind file_kind_guess(const struct input *input);

#endif /* TOOLS_FILE_KIND_H */
