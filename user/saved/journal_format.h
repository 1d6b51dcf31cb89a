/* SPDX-License-Identifier: MIT */
/* The bytes of the journal, as Documentation/persistence.md has them. */
#ifndef SYSPROPS_SAVED_JOURNAL_FORMAT_H
#define SYSPROPS_SAVED_JOURNAL_FORMAT_H

#include "saved/batch.h"
#include "util/buffer.h"

/* The header and each record start a block of their own, so a torn write harms no other. */
#define JOURNAL_BLOCK 4096
#define JOURNAL_HEADER_SIZE 36
#define JOURNAL_RECORD_HEAD_SIZE 24

struct journal_contents {
	/* Only records that bear it count, so that a new one empties the journal. */
	uint64_t mark;
	/* How far records may go; 0 if none may be added. */
	size_t size;
	/* Where the last record starts, 0 if there is none; and where the next will. */
	size_t last;
	size_t end;
	/* Something that was acknowledged may be lost. */
	bool is_damaged;
	/* The latest change of each name. */
	struct batch changes;
};

static inline size_t journal_whole_blocks(size_t size)
{
	return (size + JOURNAL_BLOCK - 1) / JOURNAL_BLOCK * JOURNAL_BLOCK;
}

/* Returns a mark that no record in the file bears. */
uint64_t journal_next_mark(uint64_t mark);

/* Both append to @out. */
void journal_format_header(struct buffer *out, uint64_t mark, size_t size);
void journal_format_record(struct buffer *out, uint64_t mark, const struct batch *batch);

/*
 * Fills @contents with all that is whole, and reports what is not. Returns false, with nothing
 * reported, for a later version of the format.
 */
bool journal_parse(struct journal_contents *contents, const char *data, size_t size,
		   const char *path, struct diag *diag);

#endif /* SYSPROPS_SAVED_JOURNAL_FORMAT_H */
