// SPDX-License-Identifier: MIT
/* Whatever happens to the journal's bytes, no value is wrong, and a loss is never silent. */
#include <endian.h>
#include <stdio.h>

#include "lib/parsing.h"
#include "saved/journal_format.h"
#include "saved/spelling.h"
#include "util/crc32.h"

#define MARK 0x1122334455667700ull
#define RECORDS 4
#define SIZE (7 * JOURNAL_BLOCK)

/* Record N sets persist.N.a and persist.N.b. The second takes two blocks. */
static struct buffer journal;
static size_t starts[RECORDS], ends[RECORDS];
static char names[RECORDS][2][16];
static char long_value[JOURNAL_BLOCK + 1];

static const char *value_of(int record, int which)
{
	return record == 1 && which ? long_value : names[record][which];
}

static void pad_to(size_t size)
{
	while (journal.len < size)
		buffer_add_char(&journal, '\0');
}

static int write_journal(void **state)
{
	struct batch batch = {};

	(void)state;
	memset(long_value, 'x', sizeof(long_value) - 1);
	journal_format_header(&journal, MARK | 0xff, SIZE);
	for (int record = 0; record < RECORDS; record++) {
		for (int which = 0; which < 2; which++) {
			sprintf(names[record][which], "persist.%d.%c", record, 'a' + which);
			batch_add(&batch, names[record][which], value_of(record, which), 0);
		}
		starts[record] = journal_whole_blocks(journal.len);
		pad_to(starts[record]);
		journal_format_record(&journal, MARK | 0xff, &batch);
		ends[record] = journal.len;
		batch_free(&batch);
	}

	/* One from before the last checkpoint. */
	pad_to(journal_whole_blocks(journal.len));
	batch_add(&batch, names[0][0], "stale", 0);
	journal_format_record(&journal, ~MARK, &batch);
	batch_free(&batch);
	pad_to(SIZE);
	return 0;
}

static void count_report(void *count, enum diag_level level, const char *message)
{
	(void)level;
	(void)message;
	++*(int *)count;
}

/* Returns a bit for each record that is there. Each must be whole, and a loss reported. */
static unsigned int surviving_records(size_t size)
{
	int reports = 0;
	struct diag diag = { .report = count_report, .cookie = &reports };
	struct journal_contents contents;
	/* Exactly that size, so that ASan sees a read beyond it. */
	char *copy = memcpy(xcalloc(size ?: 1, 1), journal.data, size);
	unsigned int found = 0;

	assert_true(journal_parse(&contents, copy, size, "f", &diag));
	for (int record = 0; record < RECORDS; record++) {
		const struct batch_change *a = batch_find(&contents.changes, names[record][0]);
		const struct batch_change *b = batch_find(&contents.changes, names[record][1]);

		assert_int_equal(!a, !b);
		if (!a || !b)
			continue;
		assert_string_equal(a->value, value_of(record, 0));
		assert_string_equal(b->value, value_of(record, 1));
		found |= 1u << record;
	}
	assert_int_equal(contents.changes.count, 2 * __builtin_popcount(found));
	assert_true(found == (1u << RECORDS) - 1 || reports);
	batch_free(&contents.changes);
	free(copy);
	return found;
}

static void a_cut_at_any_byte_keeps_the_records_before_it(void **state)
{
	(void)state;
	for (size_t size = 0; size <= SIZE; size++) {
		unsigned int whole = 0;

		for (int record = 0; record < RECORDS; record++)
			whole |= (unsigned int)(ends[record] <= size) << record;
		assert_int_equal(surviving_records(size), whole);
	}
}

static void a_flipped_bit_costs_its_own_record_and_no_other(void **state)
{
	(void)state;
	for (size_t at = 0; at < SIZE; at++) {
		unsigned int spared = 0;
		/* Every bit of the header and the heads, and one of each other byte. */
		bool every_bit = at % JOURNAL_BLOCK < 128;

		for (int record = 0; record < RECORDS; record++)
			spared |= (unsigned int)(at < starts[record] || at >= ends[record])
				  << record;
		for (size_t bit = 0; bit < 8; bit++) {
			if (!every_bit && bit != at % 8)
				continue;
			journal.data[at] ^= 1 << bit;
			assert_int_equal(surviving_records(SIZE), spared);
			journal.data[at] ^= 1 << bit;
		}
	}
}

static void assert_reports(const char *expected, bool is_damaged)
{
	struct journal_contents contents;

	assert_true(journal_parse(&contents, journal.data, journal.len, "f", &parsing_diag));
	assert_messages(expected);
	assert_int_equal(contents.is_damaged, is_damaged);
	batch_free(&contents.changes);
}

static void a_block_of_zeros_among_the_records_is_reported(void **state)
{
	(void)state;
	assert_reports("", false);
	memset(journal.data + starts[0], 0, JOURNAL_BLOCK);
	assert_reports("f: error: the record at byte 4096 is lost: it is damaged\n", true);
}

static void a_last_record_that_may_be_torn_is_no_error(void **state)
{
	size_t torn = starts[1] + 512;

	(void)state;
	memset(journal.data + torn, 0, SIZE - torn);
	assert_reports(
		"f: note: the record at byte 8192 is lost: it was cut short, as by a power failure, or is damaged; it seems to be about persist.1.a, persist.1.b\n",
		false);
}

static void a_later_version_is_left_alone(void **state)
{
	struct journal_contents contents;
	uint32_t crc;

	(void)state;
	journal.data[16] = 2;
	crc = htole32(crc32_add(0, journal.data, 32));
	memcpy(journal.data + 32, &crc, sizeof(crc));
	assert_false(journal_parse(&contents, journal.data, journal.len, "f", &parsing_diag));
	assert_int_equal(contents.changes.count, 0);
	assert_messages("");
}

static void the_checksum_is_zlibs(void **state)
{
	(void)state;
	assert_int_equal(crc32_add(crc32_add(0, "1234", 4), "56789", 5), 0xcbf43926);
}

static void a_name_has_one_escaped_form(void **state)
{
	struct file_name file, name;

	(void)state;
	assert_true(spelling_escape("next_boot.Hal:x", &file));
	assert_string_equal(file.text, "%n.^hal=x");
	assert_true(spelling_unescape(file.text, &name));
	assert_string_equal(name.text, "next_boot.Hal:x");
	assert_false(spelling_escape("sys.a", &file));
	assert_false(spelling_unescape("%p.Hal", &name));
	assert_false(spelling_unescape("%p.^1", &name));
	assert_false(spelling_unescape("%p.a:b", &name));
}

static int free_journal(void **state)
{
	(void)state;
	buffer_free(&journal);
	return 0;
}

#define journal_test(test) cmocka_unit_test_setup_teardown(test, write_journal, free_journal)

int main(void)
{
	const struct CMUnitTest tests[] = {
		journal_test(a_cut_at_any_byte_keeps_the_records_before_it),
		journal_test(a_flipped_bit_costs_its_own_record_and_no_other),
		journal_test(a_block_of_zeros_among_the_records_is_reported),
		journal_test(a_last_record_that_may_be_torn_is_no_error),
		journal_test(a_later_version_is_left_alone),
		cmocka_unit_test(the_checksum_is_zlibs),
		cmocka_unit_test(a_name_has_one_escaped_form),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
