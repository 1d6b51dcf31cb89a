// SPDX-License-Identifier: MIT
#include "parse/text.h"

#include <common/syntax.h>
#include <stdint.h>

#define BROKEN_BYTE '\xff'
#define UTF8_MARK "\xef\xbb\xbf"
#define SPACES " \t\v\f"

struct encoding {
	const char *mark;
	size_t width;
	bool big_endian;
};

/* UTF-32LE comes first, because its mark starts with that of UTF-16LE. */
static const struct encoding wide_encodings[] = {
	{ "\xff\xfe\0\0", 4, false },
	{ "\0\0\xfe\xff", 4, true },
	{ "\xff\xfe", 2, false },
	{ "\xfe\xff", 2, true },
};

static uint32_t unit_at(const unsigned char *bytes, const struct encoding *encoding)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding->width; i++)
		unit = unit << 8 | bytes[encoding->big_endian ? i : encoding->width - 1 - i];
	return unit;
}

static void add_utf8(struct buffer *out, uint32_t code)
{
	static const unsigned char leads[] = { 0, 0xc0, 0xe0, 0xf0 };
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
		buffer_add_char(out, BROKEN_BYTE);
		return;
	}
	buffer_add_char(out, (char)(leads[more] | code >> 6 * more));
	while (more--)
		buffer_add_char(out, (char)(0x80 | (code >> 6 * more & 0x3f)));
}

static void add_wide(struct buffer *out, const unsigned char *bytes, size_t len,
		     const struct encoding *encoding)
{
	size_t width = encoding->width;

	for (size_t at = 0; at + width <= len; at += width) {
		uint32_t code = unit_at(bytes + at, encoding);
		uint32_t low = at + 2 * width <= len ? unit_at(bytes + at + width, encoding) : 0;

		if (code >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10) {
			code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
			at += width;
		}
		add_utf8(out, code);
	}
	if (len % width)
		buffer_add_char(out, BROKEN_BYTE);
}

static const struct encoding *find_wide_encoding(const void *bytes, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(wide_encodings); i++)
		if (len >= wide_encodings[i].width &&
		    !memcmp(bytes, wide_encodings[i].mark, wide_encodings[i].width))
			return &wide_encodings[i];
	return NULL;
}

static bool looks_like_bare_utf16(const unsigned char *bytes, size_t len)
{
	return len >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] &&
	       !bytes[1] == !bytes[3];
}

/* Files that were joined with cat have marks at the start of later lines too. */
static void clean_lines(struct buffer *text)
{
	char *data = text->data;
	size_t len = 0;

	for (size_t at = 0; at < text->len; at++) {
		if ((!len || data[len - 1] == '\n') &&
		    sysprops_has_prefix(data + at, text->len - at, UTF8_MARK)) {
			at += strlen(UTF8_MARK) - 1;
		} else if (data[at] == '\r') {
			/* adb on Windows ends a line with CR CR LF. */
			at += strncmp(data + at, "\r\r\n", 3) ? data[at + 1] == '\n' : 2;
			data[len++] = '\n';
		} else {
			data[len++] = (char)(data[at] ?: BROKEN_BYTE);
		}
	}
	buffer_set_len(text, len);
	if (len && data[len - 1] != '\n')
		buffer_add_char(text, '\n');
}

int text_take(struct text *text, const char *path, struct buffer *bytes, struct diag *diag)
{
	const unsigned char *data = (const unsigned char *)bytes->data;
	const struct encoding *encoding = find_wide_encoding(data, bytes->len);
	struct buffer decoded = {};

	*text = (struct text){ .place.file = path };
	if (encoding) {
		add_wide(&decoded, data, bytes->len, encoding);
		buffer_free(bytes);
		*bytes = decoded;
	} else if (looks_like_bare_utf16(data, bytes->len)) {
		diag_error(diag, text->place,
			   "this looks like UTF-16 with no byte-order mark; save it as UTF-8");
		buffer_free(bytes);
		return -EILSEQ;
	}
	clean_lines(bytes);
	text->len = bytes->len;
	text->data = buffer_take(bytes);
	return 0;
}

int text_decode(struct text *text, const char *path, const void *bytes, size_t len,
		struct diag *diag)
{
	struct buffer copy = {};

	buffer_add(&copy, bytes, len);
	return text_take(text, path, &copy, diag);
}

int text_read(struct text *text, const char *path, unsigned int flags, struct diag *diag)
{
	struct buffer bytes = {};
	struct file_id id = {};
	int error = file_read(path, flags, &bytes, &id, diag);

	*text = (struct text){ .place.file = path };
	if (!error)
		error = text_take(text, path, &bytes, diag);
	if (!error)
		text->id = id;
	buffer_free(&bytes);
	return error;
}

void text_free(struct text *text)
{
	free(text->data);
	*text = (struct text){ .place = text->place };
}

char *text_next_line(struct text *text)
{
	char *line, *end;

	if (text->next >= text->len)
		return NULL;
	line = text->data + text->next;
	end = memchr(line, '\n', text->len - text->next);
	*end = '\0';
	text->next += end - line + 1;
	text->place.line++;
	return line;
}

char *text_next_statement(struct text *text)
{
	char *line;

	while ((line = text_next_line(text))) {
		line = text_trim(line);
		if (*line && *line != '#')
			break;
	}
	return line;
}

char *text_next_word(char **rest)
{
	char *word = *rest + strspn(*rest, SPACES);
	char *end = word + strcspn(word, SPACES);

	*rest = end + (*end != '\0');
	*end = '\0';
	return *word ? word : NULL;
}

char *text_trim(char *string)
{
	size_t len;

	string += strspn(string, SPACES);
	for (len = strlen(string); len && strchr(SPACES, string[len - 1]);)
		len--;
	string[len] = '\0';
	return string;
}

size_t text_fitting_len(const char *string, size_t limit)
{
	size_t len = strnlen(string, limit);

	while (len && (string[len] & 0xc0) == 0x80)
		len--;
	return len;
}
