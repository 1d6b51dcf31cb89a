/* SPDX-License-Identifier: MIT */
/* Changes that go to disk together and share their syncs. */
#ifndef SYSPROPS_SAVED_BATCH_H
#define SYSPROPS_SAVED_BATCH_H

#include "saved/directory.h"
#include "util/array.h"

/* The fingerprint of a file that is not there. */
#define BATCH_NO_FILE 0

struct batch_change {
	char *name;
	char *value; /* NULL to erase */
	uint64_t serial;
	/* In the journal: the fingerprint of the name's file when the change was made. */
	uint32_t base;

	/* The result: 0, or a negative errno and what failed, as in "cannot ACTION the directory". */
	int error;
	const char *action;
};

/* A zeroed one is empty. */
struct batch {
	ARRAY_OF(struct batch_change);
	struct map positions;
	size_t value_bytes;
	/* A power cut must leave all of the changes or none. */
	bool atomic;
};

/* Copies the strings, and replaces an earlier change of that name. */
struct batch_change *batch_add(struct batch *batch, const char *name, const char *value,
			       uint64_t serial);
/* Adds a copy of @change, without its result. */
void batch_copy(struct batch *batch, const struct batch_change *change);
/* Returns NULL if there is none. */
struct batch_change *batch_find(const struct batch *batch, const char *name);
void batch_free(struct batch *batch);

/* Keeps the first failure of @change, or of each change. An @error of 0 is none. */
void batch_note(struct batch_change *change, int error, const char *action);
void batch_note_all(struct batch *batch, int error, const char *action);
/* Returns 0, or the first error, which becomes @directory's failure. It fails an atomic batch. */
int batch_result(struct batch *batch, struct directory *directory);

/* Either may be NULL. */
static inline bool batch_same_value(const char *a, const char *b)
{
	return a && b ? !strcmp(a, b) : a == b;
}

#endif /* SYSPROPS_SAVED_BATCH_H */
