/* SPDX-License-Identifier: MIT */
/* Changes that go to disk together and share their syncs. */
#ifndef SYSPROPS_PERSIST_BATCH_H
#define SYSPROPS_PERSIST_BATCH_H

#include "propd/persist/directory.h"

struct batch_change {
	char *name;
	char *value; /* NULL to erase */
	uint64_t serial;

	/* The result: 0, or a negative errno and what failed, as in "cannot ACTION the directory". */
	int error;
	const char *action;

	/* Private to batch_commit(). */
	int fd;
	bool has_temporary;
	bool unusable;
	bool unchanged;
};

/* A zeroed one is empty. */
struct batch {
	ARRAY_OF(struct batch_change);
	struct map positions;
	size_t value_bytes;
};

/* Copies the strings, and replaces an earlier change of that name. */
void batch_add(struct batch *batch, const char *name, const char *value, uint64_t serial);

/*
 * Once it returns, each change without an error survives a power cut. A cut before that leaves each
 * file whole, old or new. Returns 0, or the first error, which becomes @directory's failure.
 */
int batch_commit(struct batch *batch, struct directory *directory);

void batch_free(struct batch *batch);

#endif /* SYSPROPS_PERSIST_BATCH_H */
