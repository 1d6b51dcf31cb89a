// SPDX-License-Identifier: MIT
#include "saved/journal_format.h"

#include <common/syntax.h>
#include <endian.h>
#include <inttypes.h>
#include <time.h>

#include "util/crc32.h"

#define MAGIC "sysprops journal"
#define VERSION 1
/* A disk writes this much whole or not at all. */
#define SECTOR 512
#define BASE_DIGITS 8
#define NAMES_REPORTED 8

/* All numbers are little-endian. */
struct header {
	char magic[16];
	uint32_t version;
	uint32_t size;
	uint64_t mark;
	uint32_t crc;
} __attribute__((packed));

/* With the mark twice, a record that has one damaged is still seen to be a record. */
struct record_head {
	uint64_t mark;
	uint32_t len;
	uint32_t crc; /* of the two above and the changes */
	uint64_t mark_again;
};

_Static_assert(sizeof(struct header) == JOURNAL_HEADER_SIZE, "the header's size");
_Static_assert(sizeof(struct record_head) == JOURNAL_RECORD_HEAD_SIZE, "a record's head");

struct reader {
	const char *data;
	size_t size;
	struct journal_contents *contents;
	struct place place;
	struct diag *diag;
};

/* It starts with 0xff, which is in no name or value, so that a value cannot pose as a record. */
uint64_t journal_next_mark(uint64_t mark)
{
	struct timespec now = {};

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (mark + ((uint64_t)now.tv_nsec + 1) * 0x9e3779b97f4a7d00ull) | 0xff;
}

void journal_format_header(struct buffer *out, uint64_t mark, size_t size)
{
	struct header header = { .version = htole32(VERSION),
				 .size = htole32(size),
				 .mark = htole64(mark) };

	memcpy(header.magic, MAGIC, sizeof(header.magic));
	header.crc = htole32(crc32_add(0, &header, offsetof(struct header, crc)));
	buffer_add(out, &header, sizeof(header));
}

static uint32_t record_crc(const struct record_head *head, const char *changes)
{
	uint32_t crc = crc32_add(0, head, offsetof(struct record_head, crc));

	return htole32(crc32_add(crc, changes, le32toh(head->len)));
}

void journal_format_record(struct buffer *out, uint64_t mark, const struct batch *batch)
{
	struct record_head head = { .mark = htole64(mark), .mark_again = htole64(mark) };
	struct buffer changes = {};

	array_for_each(change, batch) {
		buffer_printf(&changes, "%c%0*" PRIx32 "%s", change->value ? 'S' : 'D', BASE_DIGITS,
			      change->base, change->name);
		buffer_add_char(&changes, '\0');
		if (change->value)
			buffer_add(&changes, change->value, strlen(change->value) + 1);
	}
	head.len = htole32(changes.len);
	head.crc = record_crc(&head, changes.data);
	buffer_add(out, &head, sizeof(head));
	buffer_add(out, buffer_string(&changes), changes.len);
	buffer_free(&changes);
}

/* Returns NULL if no NUL comes before @end. */
static const char *take_string(const char **at, const char *end)
{
	const char *string = *at, *nul = memchr(string, '\0', end - string);

	*at = nul ? nul + 1 : end;
	return nul ? string : NULL;
}

static bool is_saved_name(const char *name)
{
	return !sysprops_check_name(name, strlen(name)) &&
	       sysprops_is_persistent(name, strlen(name), SYSPROPS_RULES_NEXT_BOOT);
}

/* Returns false unless all are legal. The names that could be read are in @batch even then. */
static bool parse_changes(const char *at, const char *end, struct batch *batch)
{
	while (at < end) {
		const char *start = take_string(&at, end), *value = NULL;
		char digits[BASE_DIGITS + 1] = "";

		if (!start || (*start != 'S' && *start != 'D') || strlen(start) <= BASE_DIGITS ||
		    !is_saved_name(start + 1 + BASE_DIGITS))
			return false;
		if (*start == 'S')
			value = take_string(&at, end);
		memcpy(digits, start + 1, BASE_DIGITS);
		batch_add(batch, start + 1 + BASE_DIGITS, value, 0)->base =
			strtoul(digits, NULL, 16);
		if (*start == 'S' && (!value || sysprops_check_value(value, strlen(value))))
			return false;
	}
	return true;
}

/* What the file lacks of it reads as zeros. */
static struct record_head head_at(const struct reader *reader, size_t at)
{
	struct record_head head = {};
	size_t left = at < reader->size ? reader->size - at : 0;

	if (left)
		memcpy(&head, reader->data + at, left < sizeof(head) ? left : sizeof(head));
	return head;
}

static bool is_marked(const struct reader *reader, size_t at)
{
	struct record_head head = head_at(reader, at);
	uint64_t mark = htole64(reader->contents->mark);

	return head.mark == mark || head.mark_again == mark;
}

/* Reads what it can of the record at @at. Returns its size if it is whole, and otherwise 0. */
static size_t parse_record(const struct reader *reader, size_t at, struct batch *batch)
{
	struct record_head head = head_at(reader, at);
	size_t len = le32toh(head.len), start = at + sizeof(head);
	const char *changes;
	bool fits;

	if (start > reader->size)
		return 0;
	changes = reader->data + start;
	fits = len <= reader->size - start;
	if (!parse_changes(changes, fits ? changes + len : reader->data + reader->size, batch))
		return 0;
	return fits && head.mark == head.mark_again && head.crc == record_crc(&head, changes) ?
		       sizeof(head) + len :
		       0;
}

static void report_loss(const struct reader *reader, size_t at, enum diag_level level)
{
	struct buffer names = {};
	struct batch lost = {};

	parse_record(reader, at, &lost);
	for (size_t i = 0; i < lost.count && i < NAMES_REPORTED; i++)
		buffer_printf(&names, "%s%s", i ? ", " : "; it seems to be about ",
			      lost.items[i].name);
	if (lost.count > NAMES_REPORTED)
		buffer_printf(&names, " and %zu more", lost.count - NAMES_REPORTED);
	diag_report(reader->diag, level, reader->place, "the record at byte %zu is lost: %s%s", at,
		    level == DIAG_ERROR ? "it is damaged" :
					  "it was cut short, as by a power failure, or is damaged",
		    buffer_string(&names));
	reader->contents->is_damaged |= level == DIAG_ERROR;
	buffer_free(&names);
	batch_free(&lost);
}

/* Reports the blocks from the last whole record up to @until, where the next starts if any does. */
static void report_gap(const struct reader *reader, size_t until, bool is_tail)
{
	size_t first = reader->contents->end;

	for (size_t at = first; at < until; at += JOURNAL_BLOCK) {
		bool may_be_torn =
			is_tail && at == first &&
			le32toh(head_at(reader, at).len) > SECTOR - JOURNAL_RECORD_HEAD_SIZE;

		if (is_marked(reader, at) || (at == first && !is_tail))
			report_loss(reader, at, may_be_torn ? DIAG_NOTE : DIAG_ERROR);
	}
}

static void parse_records(const struct reader *reader)
{
	struct journal_contents *contents = reader->contents;
	size_t at = JOURNAL_BLOCK;

	while (at < reader->size) {
		struct batch record = {};
		size_t size = is_marked(reader, at) ? parse_record(reader, at, &record) : 0;

		if (size) {
			report_gap(reader, at, false);
			array_for_each(change, &record)
				batch_copy(&contents->changes, change);
			contents->last = at;
			contents->end = at + journal_whole_blocks(size);
		}
		at = size ? contents->end : at + JOURNAL_BLOCK;
		batch_free(&record);
	}
	report_gap(reader, reader->size, true);
}

/*
 * The first record bears the present mark, or else the last one, whose changes are in their files
 * already and do no harm.
 */
static void do_without_header(const struct reader *reader)
{
	struct batch first = {};
	bool is_whole = parse_record(reader, JOURNAL_BLOCK, &first);

	reader->contents->is_damaged = true;
	diag_error(reader->diag, reader->place, "its header is damaged or cut short; %s",
		   is_whole ? "its records are read without it" :
			      "any changes that it held are lost");
	if (is_whole) {
		reader->contents->mark = le64toh(head_at(reader, JOURNAL_BLOCK).mark);
		parse_records(reader);
	}
	batch_free(&first);
}

bool journal_parse(struct journal_contents *contents, const char *data, size_t size,
		   const char *path, struct diag *diag)
{
	struct reader reader = { data, size, contents, place_at(path, 0), diag };
	struct header header = {};

	*contents = (struct journal_contents){ .end = JOURNAL_BLOCK };
	if (size >= sizeof(header))
		memcpy(&header, data, sizeof(header));
	if (memcmp(header.magic, MAGIC, sizeof(header.magic)) != 0 ||
	    le32toh(header.crc) != crc32_add(0, &header, offsetof(struct header, crc))) {
		do_without_header(&reader);
		return true;
	}
	if (le32toh(header.version) != VERSION)
		return false;

	contents->mark = le64toh(header.mark);
	parse_records(&reader);
	if (size < le32toh(header.size)) {
		contents->is_damaged = true;
		diag_error(diag, reader.place,
			   "cut short, to %zu of %u bytes; any changes in the rest are lost", size,
			   le32toh(header.size));
	}
	contents->size = contents->is_damaged ? 0 : le32toh(header.size);
	return true;
}
