/* SPDX-License-Identifier: MIT */
/* What the directory of saved values holds. */
#ifndef SYSPROPS_PERSIST_SCAN_H
#define SYSPROPS_PERSIST_SCAN_H

#include "parse/saved.h"
#include "propd/persist/directory.h"

#define SCAN_IMPORT_MARK "persistent_properties.imported"

struct scan {
	struct directory *directory;
	uint32_t rules_flags;
	struct diag *diag;

	/* From each name to its value. */
	struct map values;
	/* From the name of each property whose file is unsafe or damaged to the fault. */
	struct map unusable;
};

/* Fills the maps, and reports each file that it cannot use. Returns 0 or a negative errno. */
int scan_read(struct scan *scan);
void scan_free(struct scan *scan);

/* Returns NULL if @name is one to save, and otherwise why it is not. */
const char *scan_check_name(const struct scan *scan, const char *name);

#endif /* SYSPROPS_PERSIST_SCAN_H */
