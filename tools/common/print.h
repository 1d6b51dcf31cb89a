/* SPDX-License-Identifier: MIT */
/* Prints text that somebody else wrote. */
#ifndef TOOLS_PRINT_H
#define TOOLS_PRINT_H

#include <stdarg.h>
#include <stdio.h>

#include "util/alloc.h"

/* These escape control characters. */
void print_escaped(FILE *file, const char *text);
__printf(2, 0) void print_escaped_format(FILE *file, const char *format, va_list args);

/* Writes a JSON string to stdout, quotes included. A byte that is not UTF-8 becomes U+FFFD. */
void print_json_string(const char *text);

#endif /* TOOLS_PRINT_H */
