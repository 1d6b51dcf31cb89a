/* SPDX-License-Identifier: MIT */
/* One file in the directory of saved values. */
#ifndef SYSPROPS_PERSIST_ENTRY_H
#define SYSPROPS_PERSIST_ENTRY_H

#include "propd/persist/directory.h"
#include "util/buffer.h"

/* Each is followed by a number. No property's name starts like either. */
#define ENTRY_TEMPORARY_PREFIX ".propd-new."
#define ENTRY_REJECTED_PREFIX "rejected."

/*
 * Replaces @bytes with the file's. Returns 0, -ENOENT, -EBADMSG with a @fault if the file is unsafe
 * or damaged, or another negative errno that is no fault of the file's.
 */
int entry_read(const struct directory *directory, const char *name, size_t size_max,
	       struct buffer *bytes, const char **fault);

/* Likewise, and the bytes must be a legal value. */
int entry_read_value(const struct directory *directory, const char *name, struct buffer *value,
		     const char **fault);

/* Moves a file to rejected.N/, replacing nothing. Returns 0 or a negative errno. */
int entry_set_aside(const struct directory *directory, const char *name);

/* Says why a file is left alone. */
void entry_report(const struct directory *directory, const char *name, const char *fault,
		  struct diag *diag);

#endif /* SYSPROPS_PERSIST_ENTRY_H */
