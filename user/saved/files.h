/* SPDX-License-Identifier: MIT */
/* Puts values in files of their own. */
#ifndef SYSPROPS_SAVED_FILES_H
#define SYSPROPS_SAVED_FILES_H

#include "saved/batch.h"
#include "saved/spelling.h"

/* How the file of a name stands to a change of that name. */
struct file_state {
	struct file_name name;
	/* Of its bytes, or BATCH_NO_FILE. */
	uint32_t fingerprint;
	bool is_unusable;
	bool is_empty;
	bool has_the_value;
	/* It is as the change would have it, though perhaps not yet on disk. */
	bool agrees;
};

/* Notes a failure in @change. */
struct file_state files_examine(struct directory *directory, struct batch_change *change);

/*
 * Once it returns, each change without an error survives a power cut. A cut before that leaves each
 * file whole, old or new, except that on FAT a new file may be empty. If the changes are
 * @from_journal, a file that differs from its base was changed by somebody else, who is told.
 * Returns as batch_result().
 */
int files_commit(struct directory *directory, struct batch *batch, bool from_journal);

#endif /* SYSPROPS_SAVED_FILES_H */
