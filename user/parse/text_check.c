// SPDX-License-Identifier: MIT
/* Says why a name or a value is illegal. Whether it is, common/syntax.h decides. */
#include <common/syntax.h>

#include "parse/text.h"

/* Characters that an editor does not show, and that the message must therefore name. */
static const struct {
	const char *bytes;
	const char *words;
} unseen[] = {
	{ " ", "a space" },
	{ "\t", "a tab" },
	{ "\xc2\xa0", "a no-break space (U+00A0)" },
	{ "\xc2\xad", "a soft hyphen (U+00AD)" },
	{ "\xe2\x80\x8b", "a zero-width space (U+200B)" },
	{ "\xe2\x80\xaf", "a narrow no-break space (U+202F)" },
	{ "\xe3\x80\x80", "an ideographic space (U+3000)" },
	{ "\xef\xbb\xbf", "a byte-order mark (U+FEFF)" },
};

/* Plain white space is left out: where it can stand at an edge, someone has quoted it. */
const char *text_unseen_edge(const char *string)
{
	for (size_t i = 0; i < ARRAY_SIZE(unseen); i++)
		if (unseen[i].bytes[1] &&
		    (file_has_suffix(string, unseen[i].bytes) ||
		     sysprops_has_prefix(string, strlen(string), unseen[i].bytes)))
			return unseen[i].words;
	return NULL;
}

bool text_check_encoding(const char *string, size_t len, struct place place, struct diag *diag)
{
	for (size_t at = 0, width; at < len; at += width) {
		unsigned char byte = string[at];

		width = sysprops_utf8_len(string + at, len - at);
		if (width)
			continue;
		if (!byte || byte == 0xff)
			diag_error(diag, place, "a NUL, or bytes that are not UTF-8");
		else
			diag_error(diag, place, "byte 0x%02x is not UTF-8; save the file as UTF-8",
				   byte);
		return false;
	}
	return true;
}

static void report_character(const char *name, const char *at, struct place place,
			     struct diag *diag)
{
	for (size_t i = 0; i < ARRAY_SIZE(unseen); i++) {
		if (sysprops_has_prefix(at, strlen(at), unseen[i].bytes)) {
			diag_error(diag, place, "the name '%s' holds %s", name, unseen[i].words);
			return;
		}
	}
	diag_error(diag, place,
		   "the name '%s' holds '%.*s'; use letters, digits and . _ - @ :", name,
		   (int)sysprops_utf8_len(at, strlen(at)), at);
}

static bool check_characters(const char *name, char also, struct place place, struct diag *diag)
{
	size_t len = strlen(name);

	if (len > SYSPROPS_NAME_MAX) {
		diag_error(diag, place, "the name is %zu bytes long; the limit is %d", len,
			   SYSPROPS_NAME_MAX);
		return false;
	}
	if (!text_check_encoding(name, len, place, diag))
		return false;
	for (const char *at = name; *at; at++) {
		if (!sysprops_is_name_char(*at) && *at != also) {
			report_character(name, at, place, diag);
			return false;
		}
	}
	return true;
}

const char *text_parse_pattern(const char *word, bool exact, struct place place, struct diag *diag)
{
	bool every = !strcmp(word, "*");

	if (every && exact)
		diag_error(diag, place, "'*' stands for every name, and cannot be exact");
	else if (every)
		return "";
	else if (file_has_suffix(word, "*"))
		diag_error(diag, place, "write the prefix '%s' without its '*'", word);
	else if (check_characters(word, '$', place, diag))
		return word;
	return NULL;
}

bool text_check_name(const char *name, struct place place, struct diag *diag)
{
	if (!sysprops_check_name(name, strlen(name)))
		return true;
	if (!*name)
		diag_error(diag, place, "the name is empty");
	else if (check_characters(name, '\0', place, diag))
		diag_error(diag, place, "the name '%s' has a leading, trailing or doubled dot",
			   name);
	return false;
}

bool text_check_value(const char *value, struct place place, struct diag *diag)
{
	size_t len = strlen(value);

	if (len <= SYSPROPS_VALUE_MAX)
		return text_check_encoding(value, len, place, diag);
	diag_error(diag, place, "the value is %zu bytes long; the limit is %d", len,
		   SYSPROPS_VALUE_MAX);
	return false;
}
