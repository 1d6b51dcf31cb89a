// SPDX-License-Identifier: MIT
#include "print.h"

#include <common/syntax.h>
#include <stdlib.h>

#include "util/escape.h"

void print_escaped(FILE *file, const char *text)
{
	struct buffer escaped = { 0 };

	escape_controls(&escaped, text, strlen(text));
	fputs(buffer_string(&escaped), file);
	buffer_free(&escaped);
}

void print_escaped_format(FILE *file, const char *format, va_list args)
{
	char *text = xvasprintf(format, args);

	print_escaped(file, text);
	free(text);
}

/* Returns the code of a C0, DEL or C1 character, or 0. JSON too may end up on a terminal. */
static unsigned int control_code(const unsigned char *character, size_t width)
{
	if (width == 1 && (character[0] < 0x20 || character[0] == 0x7f))
		return character[0];
	if (width == 2 && character[0] == 0xc2 && character[1] < 0xa0)
		return character[1];
	return 0;
}

void print_json_string(const char *text)
{
	const char *end = text + strlen(text);

	putchar('"');
	while (text < end) {
		size_t width = sysprops_utf8_len(text, end - text);
		unsigned int code = control_code((const unsigned char *)text, width);

		if (!width)
			fputs("\\ufffd", stdout);
		else if (*text == '"' || *text == '\\')
			printf("\\%c", *text);
		else if (*text == '\n')
			fputs("\\n", stdout);
		else if (code)
			printf("\\u%04x", code);
		else
			fwrite(text, 1, width, stdout);
		text += width ? width : 1;
	}
	putchar('"');
}
