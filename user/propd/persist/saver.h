/* SPDX-License-Identifier: MIT */
/* Does the disk's work, one job at a time. The saver belongs to the thread that runs the job. */
#ifndef SYSPROPS_PERSIST_SAVER_H
#define SYSPROPS_PERSIST_SAVER_H

#include "propd/core/propd.h"
#include "propd/persist/history.h"
#include "saved/journal.h"

/* What a job is to do, in this order. Any job first loads a directory that is new to it. */
enum saver_task {
	SAVER_LOOK = 1 << 0, /* no more than that */
	SAVER_LOAD = 1 << 1, /* load it in any case */
	SAVER_RETRY = 1 << 2, /* have the module hand over what failed */
	SAVER_SAVE = 1 << 3, /* one batch */
	SAVER_CHECKPOINT = 1 << 4,
};

enum saver_result {
	SAVER_IDLE, /* there was nothing to save, or nothing that a retry could save */
	SAVER_SAVED,
	SAVER_FAILED, /* the module keeps what failed until it is asked to retry */
	SAVER_BROKEN, /* the module cannot be read */
};

struct saver {
	const struct propd *propd;
	struct sysprops_stream *stream;
	struct directory directory;
	struct journal journal;
	struct history history;
	struct diag log;
	/* Whether the directory, as last opened, has been loaded; and whether that went to its end. */
	bool seen;
	bool loaded;
	/* The changes that await their answer: single ones, and the group of transactions. */
	struct batch batches[2];

	/* What the last job came to. */
	enum saver_result result;
	/* The tasks that it has left for the next. */
	unsigned int unfinished;
	size_t changes_taken;
	int checkpoint_error;

	/* The failure that is in force, and what the last load reported. */
	int error;
	char *failure;
	unsigned int load_errors;
};

/* Takes the saver's role. For the main thread. Returns 0 or a negative errno. */
int saver_open(struct saver *saver, const struct propd *propd);

/* @tasks are of enum saver_task. */
void saver_run(struct saver *saver, unsigned int tasks);
/* Ends a job, on the main thread: records what the next propd must know, and then answers. */
void saver_finish(struct saver *saver);

static inline bool saver_journal_has_changes(const struct saver *saver)
{
	return saver->loaded && saver->journal.contents.changes.count;
}

#endif /* SYSPROPS_PERSIST_SAVER_H */
