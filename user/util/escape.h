/* SPDX-License-Identifier: MIT */
/* Makes foreign text safe to show on a terminal or in a log. */
#ifndef SYSPROPS_UTIL_ESCAPE_H
#define SYSPROPS_UTIL_ESCAPE_H

#include "util/buffer.h"

/*
 * Appends @text with \n, \r, \t or \xNN in place of each control character (C0, DEL and C1) and
 * each byte that is not UTF-8. Backslashes stay as they are, so escaping twice does no harm.
 */
void escape_controls(struct buffer *out, const char *text, size_t len);

/* Appends @text in double quotes, with \\ and \" as well, so that it can be read back exactly. */
void escape_quoted(struct buffer *out, const char *text, size_t len);

#endif /* SYSPROPS_UTIL_ESCAPE_H */
