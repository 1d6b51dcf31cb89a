// SPDX-License-Identifier: MIT
#include "parse/props/dump.h"

#include <common/types.h>

#include "util/escape.h"

void dump_add(struct buffer *out, const char *name, const char *value)
{
	buffer_add_string(out, name);
	buffer_add_char(out, '=');
	escape_quoted(out, value, strlen(value));
	buffer_add_char(out, '\n');
}

/* Returns the line after the blank ones and comments that an editor may have put first. */
static const char *find_header(const struct text *text)
{
	const char *line = text->data ?: "";

	for (;; line = strchrnul(line, '\n')) {
		line += strspn(line, " \t\n");
		if (*line != '#' || !strncmp(line, DUMP_MARK, strlen(DUMP_MARK)))
			return line;
	}
}

bool dump_is(const struct text *text)
{
	return *find_header(text) == '#';
}

/* Takes what follows a backslash. Returns the byte that it stands for, or 0. */
static char unescape(const char **at)
{
	static const char letters[] = "nrt\\\"", bytes[] = "\n\r\t\\\"";
	const char *letter = **at ? strchr(letters, **at) : NULL;
	__u64 byte;

	if (letter) {
		++*at;
		return bytes[letter - letters];
	}
	if (**at != 'x' || !sysprops_parse_digits(*at + 1, 2, 16, &byte))
		return 0;
	*at += 3;
	return (char)byte;
}

const char *dump_unquote(char *value)
{
	const char *at = value + 1;

	if (*value != '"')
		return "in a dump, a value stands in double quotes";
	while (*at != '"') {
		char byte = *at++;

		if (!byte)
			return "the value has no closing quote";
		if (byte == '\\')
			byte = unescape(&at);
		if (!byte)
			return "a bad escape; there are \\n, \\r, \\t, \\\\, \\\" and \\x01 to \\xff";
		*value++ = byte;
	}
	*value = '\0';
	return at[1] ? "there is text after the closing quote" : NULL;
}

void dump_parse(struct props *props, struct text *text)
{
	const char *version = find_header(text) + strlen(DUMP_MARK);
	char *line;

	if (!sysprops_equals(version, strcspn(version, " \t\n"), "1")) {
		diag_error(props->diag, text->place, "this dump is of a later version than 1");
		return;
	}
	while ((line = text_next_statement(text))) {
		char *value = strchr(line, '=');
		const char *fault = "expected name=\"value\"";

		if (value) {
			*value = '\0';
			value = text_trim(value + 1);
			fault = dump_unquote(value);
		}
		if (fault)
			diag_error(props->diag, text->place, "%s", fault);
		else
			props_add(props, text_trim(line), value, text->place, PROP_OPEN);
	}
}
