/* SPDX-License-Identifier: MIT */
/* One file in the directory of saved values. Errors are negative errnos. */
#ifndef SYSPROPS_SAVED_ENTRY_H
#define SYSPROPS_SAVED_ENTRY_H

#include <sys/stat.h>

#include "saved/directory.h"
#include "util/buffer.h"

/* Each is followed by a number. No property's name starts like either. */
#define ENTRY_TEMPORARY_PREFIX ".propd-new."
#define ENTRY_REJECTED_PREFIX "rejected."

/*
 * Returns a descriptor, -ENOENT, -EBADMSG with a @fault if the file is unsafe or damaged, or
 * another error that is no fault of the file's. @access is O_RDONLY or O_RDWR.
 */
int entry_open(const struct directory *directory, const char *file, int access, size_t size_max,
	       struct stat *status, const char **fault);

/* Replaces @bytes with the file's. Returns 0, or as entry_open(). */
int entry_read(const struct directory *directory, const char *file, size_t size_max,
	       struct buffer *bytes, const char **fault);

/* Likewise, and the bytes must be a legal value. */
int entry_read_value(const struct directory *directory, const char *file, struct buffer *value,
		     const char **fault);

/* Writes a file that entry_open() would accept. Returns its descriptor, or leaves no file. */
int entry_create(const struct directory *directory, const char *file, const void *bytes,
		 size_t size);
int entry_write_at(int fd, const void *bytes, size_t size, off_t offset);
int entry_sync(const struct directory *directory, const char *file);

/* Both last only once the directory is synced. @temporary must be synced already. */
int entry_replace(struct directory *directory, const char *temporary, const char *file);
int entry_remove(struct directory *directory, const char *file);

/* Moves a file to rejected.N/, replacing nothing, and says "FILE @why, so it is now in ...". */
int entry_set_aside(struct directory *directory, const char *file, const char *why,
		    const char *advice);

/* Reports something about a file. */
__printf(5, 6) void entry_say(const struct directory *directory, const char *file,
			      struct diag *diag, enum diag_level level, const char *format, ...);
/* Says why a file is left alone. */
void entry_report(const struct directory *directory, const char *file, const char *fault,
		  struct diag *diag);

#endif /* SYSPROPS_SAVED_ENTRY_H */
