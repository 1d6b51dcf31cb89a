/* SPDX-License-Identifier: GPL-2.0 */
/* The pages behind the mapping. */
#ifndef _SYSPROPS_AREA_H
#define _SYSPROPS_AREA_H

#include <linux/atomic.h>
#include <linux/list.h>
#include <linux/rbtree.h>
#include <linux/sizes.h>
#include <linux/spinlock.h>
#include <linux/sysprops.h>

#include "audience.h"

/* Multiples of the largest page size. Readers learn these from the header. */
#define SYSPROPS_DIRECTORY_OFFSET SZ_64K
#define SYSPROPS_INDEX_OFFSET(side) (SZ_1M + (side)*SZ_2M)
#define SYSPROPS_RECORDS_OFFSET SYSPROPS_INDEX_OFFSET(2)
/* A reader that races with reuse may trust wild lengths; they must stay in its mapping. */
#define SYSPROPS_RECORDS_END (SYSPROPS_AREA_SIZE - SZ_256K)

/* The longest record takes this many of the smallest pages. */
#define SYSPROPS_SLAB_PAGES_MAX 3

/* A run of zeroed pages that comes and goes as one. */
struct sysprops_extent {
	struct rb_node node;
	struct list_head link; /* its owner's, until it is retired */
	void *memory;
	const struct sysprops_audience *audience; /* NULL unless it holds records */
	u32 offset;
	u32 size;
	bool mapped; /* a process has faulted on it */
};

struct sysprops_area {
	spinlock_t *lock; /* the store's, which covers all below */
	struct sysprops_area_header *header;
	struct inode *inode; /* all mappings hang off it, whichever node they came through */
	struct rb_root extents; /* by offset */
	/* Bitmaps by page. */
	unsigned long *stale; /* has no extent, yet a process may have a page mapped there */
	unsigned long *taken; /* has an extent, is stale, or is being unmapped */
	/* For slabs of each number of pages: no place before this page is free. */
	unsigned int first_free[SYSPROPS_SLAB_PAGES_MAX];
	/* Extents that have left the area, and are freed once they are unmapped. */
	struct list_head retired;
	size_t retired_size;
	size_t retired_max;
	bool sweeping;
	/* Rises before and after each revocation, so it is odd during one. */
	unsigned int revocations;
	struct sysprops_extent *header_extent;
};

/* @lock and @inode must outlive the area. */
int sysprops_area_init(struct sysprops_area *area, spinlock_t *lock, struct inode *inode,
		       size_t retired_max);
void sysprops_area_destroy(struct sysprops_area *area);

/* Allocates @struct_size bytes that start with an extent, and @size bytes of pages for it. */
void *sysprops_extent_new(size_t struct_size, u32 size);
void sysprops_extent_free(struct sysprops_extent *extent);

/* These need the lock. */
struct sysprops_extent *sysprops_area_find(struct sysprops_area *area, u32 offset);
/* Finds a place among the records. Returns -EAGAIN if that takes a sweep. */
int sysprops_area_place(struct sysprops_area *area, struct sysprops_extent *extent);
/* Undoes that, in the same hold of the lock. */
void sysprops_area_unplace(struct sysprops_area *area, struct sysprops_extent *extent);
/* Takes a placed extent out of the area. The next sweep frees it. */
void sysprops_area_retire(struct sysprops_area *area, struct sysprops_extent *extent);
void sysprops_area_note_zero_page(struct sysprops_area *area, u32 offset);
void sysprops_area_switch_index(struct sysprops_area *area);

/* These unmap, so they are for the store's worker. They take the lock. */
void sysprops_area_install(struct sysprops_area *area, struct sysprops_extent *extent, u32 offset);
/* Also frees @extent. */
void sysprops_area_uninstall(struct sysprops_area *area, struct sysprops_extent *extent);
void sysprops_area_sweep(struct sysprops_area *area);
/* Has every process judged again for each page of records. */
void sysprops_area_revoke(struct sysprops_area *area);

/* Stores a word whole, after all that it makes reachable. WRITE_ONCE() may tear on 32 bits. */
static inline void sysprops_publish(u64 *word, u64 value)
{
	atomic64_set_release((atomic64_t *)word, value);
}

#endif /* _SYSPROPS_AREA_H */
