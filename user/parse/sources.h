/* SPDX-License-Identifier: MIT */
/* The files that a configuration has propd read. */
#ifndef SYSPROPS_PARSE_SOURCES_H
#define SYSPROPS_PARSE_SOURCES_H

#include "parse/config.h"

enum source_kind {
	SOURCE_CONTEXTS,
	SOURCE_ACL,
	SOURCE_PROPS,
	SOURCE_RC,
};

/*
 * Appends the paths, in the order of reading; some may not exist. @root is NULL, or a board's tree.
 * Prop files that the key does not name have conditions and filters: defaults_read() knows those.
 */
void sources_list(const struct config *config, enum source_kind kind, const char *root,
		  struct strings *paths, struct diag *diag);

/* Appends those of @release's own files that exist, by their paths on the board. */
void sources_of_release(const struct release *release, enum release_kind kind, const char *root,
			struct strings *paths);

/* Warns, at @place, if the files are of the release @stated and some of them are not being read. */
void sources_check_release(const struct config *config, const struct release *stated,
			   const char *root, struct place place, struct diag *diag);

#endif /* SYSPROPS_PARSE_SOURCES_H */
