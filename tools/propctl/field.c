// SPDX-License-Identifier: MIT
/* The "key: value" lines that status, explain and app print. */
#include <stdarg.h>
#include <stdio.h>

#include "../common/print.h"
#include "propctl.h"

void propctl_print_field(const char *key, const char *format, ...)
{
	va_list args;

	printf("%s: ", key);
	va_start(args, format);
	print_escaped_format(stdout, format, args);
	va_end(args);
	putchar('\n');
}
