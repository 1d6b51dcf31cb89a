/* SPDX-License-Identifier: MIT */
/* The mapping, and the reader's half of the protocol in Documentation/abi.md. */
#ifndef SYSPROPS_LIB_AREA_H
#define SYSPROPS_LIB_AREA_H

#include <string.h>
#include <sysprops.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)

#define load(word) __atomic_load_n(word, __ATOMIC_RELAXED)
#define load_acquire(word) __atomic_load_n(word, __ATOMIC_ACQUIRE)
/* Keeps the loads before it ahead of the loads that check them. */
#define read_fence() __atomic_thread_fence(__ATOMIC_ACQUIRE)

/* Threads may have small stacks. A value that does not fit in this is handled in a frame of its own. */
#define SYSPROPS_SHORT_SIZE 256

#pragma GCC visibility push(hidden)

/* NULL until it is mapped, and never unmapped. */
extern const struct sysprops_area_header *sysprops_area;

int sysprops_map_area(void);

#pragma GCC visibility pop

static inline int sysprops_get_area(const struct sysprops_area_header **area)
{
	int err;

	*area = load_acquire(&sysprops_area);
	if (likely(*area))
		return 0;

	err = sysprops_map_area();
	*area = load_acquire(&sysprops_area);
	if (*area)
		return 0;
	return err < 0 ? err : -SYSPROPS_E_NO_DEVICE;
}

static inline const void *sysprops_at(const struct sysprops_area_header *area, __u32 offset)
{
	return (const char *)area + offset;
}

static inline bool sysprops_is_live(__u64 stamp)
{
	return stamp >= SYSPROPS_STAMP_MARK;
}

/* What was read from a record counts only if this still holds afterwards. */
static inline bool sysprops_unchanged(const struct sysprops_area_header *area, __u32 epoch,
				      const struct sysprops_record *record, __u64 stamp)
{
	read_fence();
	/* The epoch comes last, or it could miss the change that brought the stamp back. */
	return load_acquire(&record->stamp) == stamp && load(&area->epoch) == epoch;
}

static inline const char *sysprops_value_in(const struct sysprops_record *record, __u64 stamp,
					    size_t name_len)
{
	return record->data + SYSPROPS_PADDED(name_len) +
	       SYSPROPS_STAMP_SIDE(stamp) * load(&record->capacity);
}

/* Most values are shorter than this. Their first and last words need no call and no branch. */
#define SYSPROPS_TINY_SIZE 16

static inline void sysprops_copy_tiny(char *to, const char *from, size_t len)
{
	memcpy(to, from, 8);
	memcpy(to + (len & 8), from + (len & 8), 8);
}

/*
 * Returns the value's length, and copies it with its NUL if it fits. In a race
 * the lengths are garbage, but the copy stays within both @size and the mapping.
 */
static inline size_t sysprops_copy_value(const struct sysprops_record *record, __u64 stamp,
					 size_t name_len, char *to, size_t size)
{
	size_t len = load(&record->value_len[SYSPROPS_STAMP_SIDE(stamp)]);
	const char *from = sysprops_value_in(record, stamp, name_len);

	if (likely(len < SYSPROPS_TINY_SIZE && size >= SYSPROPS_TINY_SIZE))
		sysprops_copy_tiny(to, from, len);
	else if (len < size)
		memcpy(to, from, len + 1);
	return len;
}

#endif /* SYSPROPS_LIB_AREA_H */
