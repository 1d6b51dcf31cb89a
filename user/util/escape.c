// SPDX-License-Identifier: MIT
#include "util/escape.h"

#include <common/syntax.h>

/* Returns the length of the character at @text if it can be shown, else 0. */
static size_t printable_len(const char *text, size_t len)
{
	size_t width = sysprops_utf8_len(text, len);
	unsigned char first = text[0];

	if (first < ' ' || first == 0x7f)
		return 0;
	if (width == 2 && first == 0xc2 && (unsigned char)text[1] < 0xa0)
		return 0;
	return width;
}

static void escape(struct buffer *out, const char *text, size_t len, bool quoted)
{
	static const char letters[] = { ['\t'] = 't', ['\n'] = 'n', ['\r'] = 'r' };

	for (size_t at = 0; at < len;) {
		size_t width = printable_len(text + at, len - at);
		unsigned char byte = text[at];

		if (quoted && (byte == '"' || byte == '\\'))
			buffer_add_char(out, '\\');
		if (width)
			buffer_add(out, text + at, width);
		else if (byte < sizeof(letters) && letters[byte])
			buffer_printf(out, "\\%c", letters[byte]);
		else
			buffer_printf(out, "\\x%02x", byte);
		at += width ?: 1;
	}
}

void escape_controls(struct buffer *out, const char *text, size_t len)
{
	escape(out, text, len, false);
}

void escape_quoted(struct buffer *out, const char *text, size_t len)
{
	buffer_add_char(out, '"');
	escape(out, text, len, true);
	buffer_add_char(out, '"');
}
