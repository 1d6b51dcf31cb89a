/* SPDX-License-Identifier: MIT */
/*
 * Which file holds a property. It is the one of that very name, wherever the file system can have
 * one. Where it refuses the name, or takes it for another that differs in case, the file has an
 * escaped name: %p.hal=^x for persist.hal:X, and %n.a for next_boot.a.
 */
#ifndef SYSPROPS_SAVED_SPELLING_H
#define SYSPROPS_SAVED_SPELLING_H

#include <limits.h>

#include "saved/directory.h"

struct file_name {
	char text[NAME_MAX + 1];
};

/* Returns false if @name is no property's, or its escaped form is too long for a file. */
bool spelling_escape(const char *name, struct file_name *file);
/* Returns false unless @file is the escaped form of a name. */
bool spelling_unescape(const char *file, struct file_name *name);

/* False if @name might find no file to go in. */
bool spelling_fits(const struct directory *directory, const char *name);

/*
 * Sets @file to the one that holds @name and returns 0; or to the one that should, and returns
 * -ENOENT; or returns another negative errno.
 */
int spelling_locate(struct directory *directory, const char *name, struct file_name *file);

/* Call it after each rename or removal. Either may be NULL. */
void spelling_note_move(struct directory *directory, const char *from, const char *to);

#endif /* SYSPROPS_SAVED_SPELLING_H */
