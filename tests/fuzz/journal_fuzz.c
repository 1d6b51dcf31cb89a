// SPDX-License-Identifier: MIT
/* Whatever is read from a journal is legal, and survives being written and read again. */
#include <common/syntax.h>
#include <endian.h>
#include <stdint.h>

#include "lib/text_target.h"
#include "saved/journal_format.h"
#include "util/crc32.h"

#define MARK 0xff

static void start_journal(struct buffer *bytes)
{
	journal_format_header(bytes, MARK, JOURNAL_BLOCK);
	memset(buffer_reserve(bytes, JOURNAL_BLOCK), 0, JOURNAL_BLOCK);
	buffer_set_len(bytes, JOURNAL_BLOCK);
}

static void check_round_trip(const struct batch *changes)
{
	struct journal_contents again;
	struct buffer bytes = {};
	struct diag diag = {};

	start_journal(&bytes);
	journal_format_record(&bytes, MARK, changes);
	if (!journal_parse(&again, bytes.data, bytes.len, "again", &diag) || diag.errors ||
	    again.changes.count != changes->count)
		abort();
	array_for_each(change, changes) {
		const struct batch_change *copy = batch_find(&again.changes, change->name);

		if (!copy || copy->base != change->base ||
		    !batch_same_value(copy->value, change->value))
			abort();
	}
	batch_free(&again.changes);
	buffer_free(&bytes);
}

static void check_journal(const char *data, size_t size)
{
	struct buffer messages = {};
	struct diag diag = { .report = diag_to_buffer, .cookie = &messages };
	struct journal_contents contents;

	journal_parse(&contents, data, size, "input", &diag);
	if (contents.is_damaged != !!diag.errors || contents.size > size ||
	    (contents.last && contents.last + JOURNAL_RECORD_HEAD_SIZE > size))
		abort();
	array_for_each(change, &contents.changes)
		if (sysprops_check_name(change->name, strlen(change->name)) ||
		    (change->value && sysprops_check_value(change->value, strlen(change->value))))
			abort();
	check_round_trip(&contents.changes);
	batch_free(&contents.changes);
	buffer_free(&messages);
}

/* A fuzzer cannot guess a checksum, so the input is also tried as a record that has the right one. */
static void check_as_changes(const uint8_t *data, size_t size)
{
	struct {
		uint64_t mark;
		uint32_t len, crc;
		uint64_t mark_again;
	} head = { htole64(MARK), htole32(size), 0, htole64(MARK) };
	struct buffer bytes = {};

	head.crc = htole32(crc32_add(crc32_add(0, &head, 12), data, size));
	start_journal(&bytes);
	buffer_add(&bytes, &head, sizeof(head));
	buffer_add(&bytes, data, size);
	check_journal(bytes.data, bytes.len);
	buffer_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	check_journal((const char *)data, size);
	check_as_changes(data, size);
	return 0;
}
