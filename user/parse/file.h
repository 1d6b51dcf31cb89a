/* SPDX-License-Identifier: MIT */
/* Reads files and lists directories, within limits. */
#ifndef SYSPROPS_PARSE_FILE_H
#define SYSPROPS_PARSE_FILE_H

#include <errno.h>
#include <stdbool.h>
#include <sys/types.h>

#include "parse/diag.h"
#include "util/array.h"
#include "util/buffer.h"

#define FILE_SIZE_MAX (16u << 20)
#define FILE_NESTING_MAX 16

/* A missing file gives -ENOENT with no diagnostic. */
#define FILE_OPTIONAL (1u << 0)
/* Refuse a file that its group or others may write. */
#define FILE_NOT_SHARED (1u << 1)
#define FILE_NO_LINK (1u << 2)
/* Android's rule for prop and rc files. */
#define FILE_TRUSTED (FILE_NOT_SHARED | FILE_NO_LINK)
/* Accept pipes and devices, which can block: for what a user names on a command line. */
#define FILE_ANY_KIND (1u << 3)

#define FILE_SHARED_MODE 0022

/* Tells files apart whatever path led to them, to find import cycles. */
struct file_id {
	dev_t device;
	ino_t inode;
};

static inline bool file_id_equal(struct file_id a, struct file_id b)
{
	return a.device == b.device && a.inode == b.inode;
}

/* Appends the file's bytes. @id may be NULL. Returns 0, or a negative errno after a diagnostic. */
int file_read(const char *path, unsigned int flags, struct buffer *bytes, struct file_id *id,
	      struct diag *diag);
/* Likewise for what is open already; @path is only for diagnostics. */
int file_read_fd(int fd, const char *path, struct buffer *bytes, struct diag *diag);

/*
 * Appends, in sorted order, the paths in @directory that end in @suffix, but for hidden files and
 * subdirectories. Returns 0 or a negative errno: -ENOENT and -ENOTDIR with no diagnostic.
 */
int file_list(const char *directory, const char *suffix, struct strings *paths, struct diag *diag);

/*
 * Appends each of @entries that is not a directory, and what file_list() finds in each that is. A
 * file there hides one of the same name in an earlier directory.
 */
void file_list_all(const struct strings *entries, const char *suffix, struct strings *paths,
		   struct diag *diag);

bool file_has_suffix(const char *path, const char *suffix);

#endif /* SYSPROPS_PARSE_FILE_H */
