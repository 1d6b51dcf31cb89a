// SPDX-License-Identifier: MIT
/* Cuts an rc file into statements and words. */
#include <string.h>

#include "parse/rc/syntax.h"

#define BLANKS " \t"
/* Each unclosed quote costs a scan to the end of the file. After these, quotes end at the line. */
#define UNCLOSED_QUOTES_MAX 8

/* A quote that is still open at the end of its line, and may never have been meant to be. */
struct long_quote {
	const char *line_end;
	struct place place;
	bool holds_section;
};

static void take_escape(struct rc_scanner *scanner, struct buffer *word)
{
	static const char letters[] = "nrt";
	char c = *scanner->at++;
	const char *letter = strchr(letters, c);

	if (c == '\n') {
		scanner->place.line++;
		scanner->at += strspn(scanner->at, BLANKS);
	} else if (letter) {
		buffer_add_char(word, "\n\r\t"[letter - letters]);
	} else {
		buffer_add_char(word, c);
	}
}

bool rc_starts_section(const char *line)
{
	return !strncmp(line, "on ", strlen("on ")) ||
	       !strncmp(line, "service ", strlen("service "));
}

/* Returns false if the quote is never closed. */
static bool take_quoted(struct rc_scanner *scanner, struct buffer *word, struct long_quote *quote)
{
	for (; *scanner->at && *scanner->at != '"'; scanner->at++) {
		if (*scanner->at == '\n') {
			if (!quote->line_end)
				*quote = (struct long_quote){ scanner->at, scanner->place, false };
			if (scanner->unclosed_quotes >= UNCLOSED_QUOTES_MAX)
				return false;
			quote->holds_section |= rc_starts_section(scanner->at + 1);
			scanner->place.line++;
		}
		buffer_add_char(word, *scanner->at);
	}
	if (!*scanner->at)
		return false;
	scanner->at++;
	return true;
}

/* The text ends in a newline, so a backslash always has a character after it. */
static bool take_word(struct rc_scanner *scanner, struct buffer *words, struct long_quote *quote)
{
	bool closed = true;

	while (closed && !strchr(BLANKS "\n", *scanner->at)) {
		char c = *scanner->at++;

		if (c == '"')
			closed = take_quoted(scanner, words, quote);
		else if (c == '\\')
			take_escape(scanner, words);
		else
			buffer_add_char(words, c);
	}
	buffer_add_char(words, '\0');
	return closed;
}

/*
 * Returns false at the end of a statement. To Android a backslash begins a word, so a # that comes
 * first on a continued line is within one, and no comment.
 */
static bool find_word(struct rc_scanner *scanner, bool in_statement)
{
	bool continued = false;

	scanner->at += strspn(scanner->at, BLANKS);
	while (scanner->at[0] == '\\' && scanner->at[1] == '\n') {
		scanner->place.line++;
		scanner->at += 2 + strspn(scanner->at + 2, BLANKS);
		continued = in_statement;
	}
	if (*scanner->at == '#' && continued)
		diag_warning(
			scanner->diag, scanner->place,
			"after a backslash '#' starts no comment, and the line's words are arguments; remove the line");
	else if (*scanner->at == '#')
		scanner->at = strchrnul(scanner->at, '\n');
	return *scanner->at && *scanner->at != '\n';
}

static void take_words(struct rc_scanner *scanner, struct rc_statement *statement)
{
	struct long_quote quote = {};
	struct buffer words = {};

	while (!statement->broken && find_word(scanner, true))
		statement->broken = !take_word(scanner, &words, &quote);
	statement->words = strings_split(&words);

	if (statement->broken) {
		/* Later quotes paired up the wrong way round, so go back to the first odd one. */
		diag_error(scanner->diag, quote.place, "the quote is never closed");
		scanner->at = quote.line_end;
		scanner->place = quote.place;
		scanner->unclosed_quotes++;
		return;
	}
	if (quote.holds_section)
		diag_warning(scanner->diag, quote.place,
			     "this quote runs on into the next section; is it left open?");

	array_for_each(word, &statement->words)
		statement->broken =
			statement->broken ||
			!text_check_encoding(*word, strlen(*word), statement->place, scanner->diag);
}

bool rc_next_statement(struct rc_scanner *scanner, struct rc_statement *statement)
{
	while (!find_word(scanner, false)) {
		if (!*scanner->at)
			return false;
		scanner->at++;
		scanner->place.line++;
	}
	*statement = (struct rc_statement){ .place = scanner->place, .diag = scanner->diag };
	take_words(scanner, statement);
	return true;
}
