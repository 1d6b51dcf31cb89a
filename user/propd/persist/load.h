/* SPDX-License-Identifier: MIT */
/* Brings the module and a directory of saved values into step. */
#ifndef SYSPROPS_PERSIST_LOAD_H
#define SYSPROPS_PERSIST_LOAD_H

#include "propd/persist/directory.h"

/*
 * Loads each saved value that nothing newer outranks, and has the module send @saver whatever the
 * open @directory lacks. It may be repeated. Returns 0, or a negative errno if the disk failed: all
 * that could be read is then live, but nothing may be saved until a later call succeeds.
 */
int load_saved(const struct propd *propd, struct directory *directory,
	       struct sysprops_stream *saver, struct diag *diag);

#endif /* SYSPROPS_PERSIST_LOAD_H */
