/* SPDX-License-Identifier: MIT */
/* What this boot has seen of the disk and done to it, which must outlast a restart of propd. */
#ifndef SYSPROPS_PERSIST_HISTORY_H
#define SYSPROPS_PERSIST_HISTORY_H

#include "propd/persist/location.h"
#include "saved/batch.h"

struct history {
	struct locator locator;
	/* The disk that the locator last found has been loaded. */
	bool is_known_disk;
	/*
	 * The names erased, as keys. The module forgets a delete once it is on disk, but a mount may
	 * then bring another directory that still has the file.
	 */
	struct map erased;
	size_t erased_bytes;

	/* What the restart record has, and lacks, of the above. */
	struct location recorded;
	bool recorded_known;
	struct strings unrecorded;
};

void history_note_erased(struct history *history, const struct batch *batch);
bool history_is_recorded(const struct history *history);

/* These two are for the main thread. */
void history_restore(struct history *history, const struct config *config);
void history_record(struct history *history);

#endif /* SYSPROPS_PERSIST_HISTORY_H */
