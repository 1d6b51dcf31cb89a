// SPDX-License-Identifier: MIT
/*
 * A value may span lines and hold brackets. It ends at the last line that ends in "]" before the
 * next line that starts an entry, so a value that itself holds both cannot be read back.
 */
#include "parse/props/listing.h"

#define SEPARATOR "]: ["
#define QUIET_CONSOLE "run 'dmesg -n 1' before getprop"
#define DIGITS "0123456789"
#define STAMP_DECIMALS 6

struct entry {
	const char *name; /* NULL before the first */
	struct place place;
	struct buffer value;
	/* Where the value ends if no later line continues it; -1 while it is open. */
	ssize_t end;
	/* The first line with text after @end, or 0. */
	unsigned int stray_line;
};

/* Returns the separator if @line starts an entry, else NULL. */
static const char *find_separator(const char *line)
{
	const char *bracket = *line == '[' ? strpbrk(line, "]\n") : NULL;

	return bracket && !strncmp(bracket, SEPARATOR, strlen(SEPARATOR)) ? bracket : NULL;
}

/* Whether @text starts as the kernel's console does: "[   12.345678]", perhaps after "<6>". */
static bool is_kernel_stamp(const char *text)
{
	size_t len;

	if (*text == '<')
		text += strspn(text, "<" DIGITS ">");
	if (*text != '[')
		return false;
	text += 1 + strspn(text + 1, " ");
	len = strspn(text, DIGITS);
	return len && text[len] == '.' && strspn(text + len + 1, DIGITS) == STAMP_DECIMALS &&
	       text[len + 1 + STAMP_DECIMALS] == ']';
}

static bool holds_kernel_stamp(const char *line)
{
	for (line = strchr(line, '['); line; line = strchr(line + 1, '['))
		if (is_kernel_stamp(line))
			return true;
	return false;
}

/* A prompt, or a message from adb, may come before the first entry. */
bool listing_is(const struct text *text)
{
	for (const char *line = text->data; line && *line; line = strchr(line, '\n') + 1) {
		line += strspn(line, " \t");
		if (find_separator(line))
			return true;
		if (*line != '#' && !is_kernel_stamp(line) && line[strcspn(line, "=\n")] == '=')
			break;
	}
	return false;
}

static void add_line(struct entry *entry, const char *line, unsigned int number)
{
	size_t len = strlen(line), start = entry->value.len;

	buffer_add(&entry->value, line, len);
	buffer_add_char(&entry->value, '\n');
	while (len && (line[len - 1] == ' ' || line[len - 1] == '\t'))
		len--;
	if (len && line[len - 1] == ']') {
		entry->end = (ssize_t)(start + len - 1);
		entry->stray_line = 0;
	} else if (len && !entry->stray_line) {
		entry->stray_line = number;
	}
}

static void finish(struct props *props, struct entry *entry)
{
	if (entry->name && entry->end < 0) {
		diag_error(props->diag, entry->place, "the value has no closing ']'");
	} else if (entry->name) {
		buffer_set_len(&entry->value, entry->end);
		props_add(props, entry->name, entry->value.data, entry->place, PROP_OPEN);
	}
	if (entry->stray_line && (entry->end >= 0 || !entry->name))
		diag_warning(props->diag, place_at(entry->place.file, entry->stray_line),
			     "text outside any '[name]: [value]' is skipped");
	buffer_free(&entry->value);
}

void listing_parse(struct props *props, struct text *text)
{
	struct entry entry = { .place = text->place };
	char *line;

	while ((line = text_next_line(text))) {
		char *start = line + strspn(line, " \t");
		char *separator = (char *)find_separator(start);

		if (is_kernel_stamp(start) && (entry.end >= 0 || !entry.name)) {
			diag_warning(props->diag, text->place,
				     "a line of the kernel's log is skipped; " QUIET_CONSOLE);
			continue;
		}
		if (holds_kernel_stamp(line))
			diag_warning(
				props->diag, text->place,
				"the kernel's log seems to have run into this value; " QUIET_CONSOLE);
		if (separator && entry.end < 0) {
			diag_warning(props->diag, text->place,
				     "taken as part of the value that line %u leaves open",
				     entry.place.line);
		} else if (separator) {
			finish(props, &entry);
			*separator = '\0';
			entry = (struct entry){ start + 1, text->place, .end = -1 };
			line = separator + strlen(SEPARATOR);
		}
		add_line(&entry, line, text->place.line);
	}
	finish(props, &entry);
}
