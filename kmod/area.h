/* SPDX-License-Identifier: GPL-2.0 */
/* The pages behind the mapping. */
#ifndef _SYSPROPS_AREA_H
#define _SYSPROPS_AREA_H

#include <linux/atomic.h>
#include <linux/rwsem.h>
#include <linux/sizes.h>
#include <linux/sysprops.h>
#include <linux/xarray.h>

/* Multiples of the largest page size. Readers learn these from the header. */
#define SYSPROPS_DIRECTORY_OFFSET SZ_64K
#define SYSPROPS_INDEX_OFFSET(side) (SZ_1M + (side)*SZ_2M)
#define SYSPROPS_RECORDS_OFFSET SYSPROPS_INDEX_OFFSET(2)
/* A reader that races with reuse may trust wild lengths; they must stay in its mapping. */
#define SYSPROPS_RECORDS_END (SYSPROPS_AREA_SIZE - SZ_256K)

struct sysprops_heap;

/* A run of zeroed pages that comes and goes as one. */
struct sysprops_extent {
	void *memory;
	struct sysprops_heap *heap; /* says who may read it; NULL for everyone */
	u32 offset;
	u32 size;
};

struct sysprops_area {
	struct sysprops_area_header *header;
	size_t memory;
	/* Read by a fault from look-up to mapping; written to unmap and to change the epoch. */
	struct rw_semaphore lock;
	struct xarray extents; /* by page */
	unsigned long *record_pages; /* bitmap, from SYSPROPS_RECORDS_OFFSET */
	struct inode *inode; /* all mappings hang off it, whichever node they came through */
	struct sysprops_extent header_extent;
};

int sysprops_area_init(struct sysprops_area *area, struct inode *inode);
void sysprops_area_destroy(struct sysprops_area *area);

/* The store's lock covers these. An offset of 0 asks for any place among the records. */
int sysprops_area_add(struct sysprops_area *area, struct sysprops_extent *extent);
void sysprops_area_remove(struct sysprops_area *area, struct sysprops_extent *extent);
void sysprops_area_switch_index(struct sysprops_area *area);
void sysprops_area_unmap_all(struct sysprops_area *area);

struct sysprops_extent *sysprops_area_find(struct sysprops_area *area, u32 offset);

/* Stores a word whole, after all that it makes reachable. WRITE_ONCE() may tear on 32 bits. */
static inline void sysprops_publish(u64 *word, u64 value)
{
	atomic64_set_release((atomic64_t *)word, value);
}

#endif /* _SYSPROPS_AREA_H */
