/* SPDX-License-Identifier: MIT */
/*
 * The names erased since boot. The module forgets a delete once it is on disk, but a mount may then
 * bring another directory that still has the file. The list is in the run-time directory, so that
 * it outlives a restart.
 */
#ifndef SYSPROPS_PERSIST_ERASED_H
#define SYSPROPS_PERSIST_ERASED_H

#include "propd/persist/batch.h"

/* Adds the names that @batch has erased. */
void erased_remember(const struct propd *propd, const struct batch *batch);

/*
 * If the list is of a directory other than @id, passes each name to @erase_again and starts a list
 * for @id.
 */
void erased_carry_over(const struct propd *propd, const struct directory_id *id,
		       void (*erase_again)(const char *name, void *cookie), void *cookie);

#endif /* SYSPROPS_PERSIST_ERASED_H */
