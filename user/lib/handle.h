/* SPDX-License-Identifier: MIT */
/* Reading through a handle while its property has not changed, and walking the directory. */
#ifndef SYSPROPS_LIB_HANDLE_H
#define SYSPROPS_LIB_HANDLE_H

#include "area.h"

/* Where a version of a property was found. */
struct sysprops_finding {
	const struct sysprops_record *record;
	__u64 stamp;
	__u32 epoch;
};

/*
 * A handle keeps the stamp above two bytes that say where the value is: its offset in words, and
 * its length. In one word they cannot be mixed, and they hold wherever the stamp is found, since a
 * record that moves starts on side 0.
 */
#define KEPT_STAMP(kept) ((kept) >> 16 | SYSPROPS_STAMP_MARK)
#define KEPT_OFFSET(kept) ((size_t)(__u8)((kept) >> 8) * 8)
#define KEPT_LEN(kept) ((size_t)(__u8)(kept))
#define KEPT_LONG 255 /* for a length: only the record knows */

/*
 * Threads may mix each other's stores to a handle. That is harmless: a stamp
 * belongs to one version of one property, and is checked before and after a copy.
 */
static inline void sysprops_remember(struct sysprops_handle *handle, struct sysprops_finding found)
{
	const struct sysprops_record *record = found.record;
	const char *value = sysprops_value_in(record, found.stamp, load(&record->name_len));
	size_t len = load(&record->value_len[SYSPROPS_STAMP_SIDE(found.stamp)]);
	size_t words = (size_t)(value - (const char *)record) / 8;
	__u64 kept = found.stamp << 16 |
		     (len < KEPT_LONG && words <= UINT8_MAX ? words << 8 | len : KEPT_LONG);

	/* A serial of more than 47 bits is not kept, so its name is looked up each time. */
	if (KEPT_STAMP(kept) != found.stamp ||
	    !sysprops_unchanged(load(&sysprops_area), found.epoch, record, found.stamp))
		return;
	__atomic_store_n(&handle->stamp, kept, __ATOMIC_RELAXED);
	__atomic_store_n(&handle->epoch, found.epoch, __ATOMIC_RELAXED);
	__atomic_store_n(&handle->record, found.record, __ATOMIC_RELEASE);
}

/* Returns whether what @handle remembers, which goes to @found, is the present version. */
static inline bool sysprops_recall(const struct sysprops_handle *handle,
				   struct sysprops_finding *found)
{
	found->record = load_acquire(&handle->record);
	found->stamp = KEPT_STAMP(load(&handle->stamp));
	found->epoch = load(&handle->epoch);

	/* In another epoch the page may be another label's, and to touch it would be audited. */
	return likely(found->record && load_acquire(&load(&sysprops_area)->epoch) == found->epoch &&
		      load_acquire(&found->record->stamp) == found->stamp);
}

/* Returns the value's length, or -1 if it does not fit or has changed since it was recalled. */
static inline int sysprops_copy_recalled(const struct sysprops_finding *found, char *value,
					 size_t size)
{
	const struct sysprops_record *record = found->record;
	size_t len =
		sysprops_copy_value(record, found->stamp, load(&record->name_len), value, size);

	if (unlikely(len >= size ||
		     !sysprops_unchanged(load(&sysprops_area), found->epoch, record, found->stamp)))
		return -1;
	return (int)len;
}

/* A listing is no attempt on any one name, so a denial is not for the audit log. */
static inline void sysprops_touch_quietly(const struct sysprops_record *record)
{
	(void)*((const volatile char *)record + SYSPROPS_QUIET_OFFSET);
	__atomic_signal_fence(__ATOMIC_SEQ_CST);
}

#pragma GCC visibility push(hidden)

/* Copies the name that the directory's @entry leads to. Returns false if there is none to read. */
bool sysprops_name_at(const struct sysprops_area_header *area, const __u32 *entry,
		      char name[static SYSPROPS_NAME_MAX + 1], struct sysprops_finding *found);

#pragma GCC visibility pop

#endif /* SYSPROPS_LIB_HANDLE_H */
