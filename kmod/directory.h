/* SPDX-License-Identifier: GPL-2.0 */
/* The list of records that readers walk. The store's lock covers all of it. */
#ifndef _SYSPROPS_DIRECTORY_H
#define _SYSPROPS_DIRECTORY_H

#include <linux/mm.h>

#include "area.h"
#include "limits.h"

#define SYSPROPS_DIRECTORY_PAGES DIV_ROUND_UP(SYSPROPS_PROPERTIES_MAX * sizeof(u32), PAGE_SIZE)

struct sysprops_directory {
	struct sysprops_area *area;
	u32 page_count;
	u32 first_gap; /* no gap comes before this */
	struct sysprops_extent pages[SYSPROPS_DIRECTORY_PAGES];
};

void sysprops_directory_init(struct sysprops_directory *directory, struct sysprops_area *area);

/* Returns a free place, which stays free until it is set, or a negative errno. */
int sysprops_directory_reserve(struct sysprops_directory *directory, size_t ceiling);
void sysprops_directory_set(struct sysprops_directory *directory, u32 place, u32 offset);
void sysprops_directory_clear(struct sysprops_directory *directory, u32 place);

#endif /* _SYSPROPS_DIRECTORY_H */
