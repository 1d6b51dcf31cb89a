/* SPDX-License-Identifier: MIT */
/* What the directory of saved values holds. */
#ifndef SYSPROPS_SAVED_SCAN_H
#define SYSPROPS_SAVED_SCAN_H

#include "parse/saved.h"
#include "saved/journal.h"

#define SCAN_IMPORT_MARK "persistent_properties.imported"

struct scan {
	struct directory *directory;
	struct journal *journal; /* loaded */
	uint32_t rules_flags;
	struct diag *diag;

	/* From each name to its value, in the journal or else in its file. */
	struct map values;
	/* From the name of each property whose file is unsafe or damaged to the fault. */
	struct map unusable;
};

/* Fills the maps, and reports each file that it cannot use. Returns 0 or a negative errno. */
int scan_read(struct scan *scan);
/* Takes a change that the disk now holds into the maps. */
void scan_apply(struct scan *scan, const struct batch_change *change);
void scan_free(struct scan *scan);

/* Returns NULL if @name is one to save, and otherwise why it is not. */
const char *scan_check_name(const struct scan *scan, const char *name);

#endif /* SYSPROPS_SAVED_SCAN_H */
