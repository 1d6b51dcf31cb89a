/* SPDX-License-Identifier: MIT */
/* Brings the module and a directory of saved values into step. */
#ifndef SYSPROPS_PERSIST_LOAD_H
#define SYSPROPS_PERSIST_LOAD_H

#include <sysprops.h>

#include "saved/journal.h"

#define LOAD_READY "ro.persistent_properties.ready"

struct load {
	struct journal *journal;
	struct sysprops_stream *saver;
	uint32_t rules_flags;
	/*
	 * This boot has loaded that disk before, so what differs from the live values is somebody's
	 * edit. A new disk only lacks what was saved before it came.
	 */
	bool is_known_disk;
	/* The names erased in this boot, as keys. */
	const struct map *erased;
	struct diag *diag;
};

/*
 * Loads each saved value that nothing newer outranks. It may be repeated. Returns 0, or a negative
 * errno if the disk failed: all that could be read is then live, but nothing may be saved until a
 * later call succeeds.
 */
int load_saved(const struct load *load);

#endif /* SYSPROPS_PERSIST_LOAD_H */
