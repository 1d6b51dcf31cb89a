/* SPDX-License-Identifier: GPL-2.0 */
/* The list of records that readers walk. The store's lock covers all of it. */
#ifndef _SYSPROPS_DIRECTORY_H
#define _SYSPROPS_DIRECTORY_H

#include <linux/mm.h>

#include "area.h"
#include "limits.h"

#define SYSPROPS_PAGE_ENTRIES (PAGE_SIZE / sizeof(u32))
/* A transaction reserves places before its deletes free any. */
#define SYSPROPS_DIRECTORY_PAGES \
	DIV_ROUND_UP(SYSPROPS_PROPERTIES_MAX + SYSPROPS_TRANSACTION_MAX, SYSPROPS_PAGE_ENTRIES)

struct sysprops_directory {
	struct sysprops_area *area;
	u32 page_count;
	u32 first_gap; /* each place before this one is in use or reserved */
	struct sysprops_extent *pages[SYSPROPS_DIRECTORY_PAGES];
};

void sysprops_directory_init(struct sysprops_directory *directory, struct sysprops_area *area);
void sysprops_directory_destroy(struct sysprops_directory *directory);

/* How many pages it takes to hold @more names beside those that it has. */
u32 sysprops_directory_pages_for(const struct sysprops_directory *directory, u32 more);
/* Whether it has more than one page that it does not use. */
bool sysprops_directory_is_sparse(const struct sysprops_directory *directory);
/* For the store's worker, with the table's names frozen. Takes the lock. */
int sysprops_directory_resize(struct sysprops_directory *directory, u32 more);

/* A place is then set or cleared in the same hold of the lock. There are pages enough. */
u32 sysprops_directory_reserve(struct sysprops_directory *directory);
void sysprops_directory_set(struct sysprops_directory *directory, u32 place, u32 offset);
void sysprops_directory_clear(struct sysprops_directory *directory, u32 place);

#endif /* _SYSPROPS_DIRECTORY_H */
