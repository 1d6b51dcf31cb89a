/* SPDX-License-Identifier: MIT */
/* The write-ahead journal in front of the files. Errors are negative errnos. */
#ifndef SYSPROPS_SAVED_JOURNAL_H
#define SYSPROPS_SAVED_JOURNAL_H

#include "saved/journal_format.h"

#define JOURNAL_FILE "propd.journal"

enum journal_state {
	JOURNAL_ABSENT,
	JOURNAL_PRESENT,
	JOURNAL_UNUSABLE, /* unsafe, unreadable or of a later version */
};

/* Zero all but the first two. */
struct journal {
	struct directory *directory;
	/* Changes stay in it until a checkpoint. Otherwise it exists only while one needs it. */
	bool is_kept;

	enum journal_state state;
	struct journal_contents contents;
	/* To tell that the file is still the one that was read and written. */
	size_t file_size;
	char header[JOURNAL_HEADER_SIZE];
	char last_head[JOURNAL_RECORD_HEAD_SIZE];
	/* All that the file shows is on disk, and nothing follows its last record. */
	bool is_settled;
	/* A checkpoint has failed, after it may have replaced some files. */
	bool is_partly_applied;
};

/* Reads the file afresh, and reports damage. Returns 0, also if it is absent or unusable. */
int journal_load(struct journal *journal, struct diag *diag);
void journal_free(struct journal *journal);

/*
 * Saves @batch, through the journal if it is kept or needed. Once this returns, each change without
 * an error survives a power cut. Returns as batch_result(); or -ESTALE, with nothing done, if
 * somebody else has changed the journal since it was loaded.
 */
int journal_commit(struct journal *journal, struct batch *batch);

/* Brings the files up to date, and empties the journal. Returns 0, an error, or -ESTALE. */
int journal_checkpoint(struct journal *journal);

#endif /* SYSPROPS_SAVED_JOURNAL_H */
