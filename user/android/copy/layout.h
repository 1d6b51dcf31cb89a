/* SPDX-License-Identifier: MIT */
/* The files of the copy: a directory with an area for each label, or one area for all. */
#ifndef SYSPROPS_ANDROID_COPY_LAYOUT_H
#define SYSPROPS_ANDROID_COPY_LAYOUT_H

#include "android/copy/area.h"
#include "android/settings.h"
#include "parse/rules/contexts.h"

struct layout {
	/* Has the serial of the whole. NULL if there are no files. */
	struct area *main;
	/* In a directory: from each label to its area, or to NULL if that could not be made. */
	struct map areas;
	struct contexts routes;
	/* The first thing that went wrong, or NULL. */
	char *fault;
};

/*
 * Brings the files into line with the rules in force, and keeps those that fit. Their values are
 * left to the caller. With @labelled, SELinux is to decide who reads each.
 */
void layout_open(struct layout *layout, const struct settings *settings, uint64_t store_id,
		 bool labelled);
void layout_close(struct layout *layout);

/* Returns where readers look for @name, or NULL. @label gets that of the file, or NULL. */
struct area *layout_find(const struct layout *layout, const char *name, const char **label);
/* Returns whether anything changed. */
bool layout_sweep(struct layout *layout, area_judge_fn *judge);

#endif /* SYSPROPS_ANDROID_COPY_LAYOUT_H */
