// SPDX-License-Identifier: MIT
/* Reading one property, by name or by handle. */

#include <stdatomic.h>

#include "device.h"
#include "handle.h"

/*
 * A page fault does not know which name was wanted. Ask once, so that the audit
 * log has it. Names that share a bit share the one report.
 */
static __attribute__((cold, noinline)) void report_denial(const char *name, size_t len)
{
	static atomic_uint reported[128];
	__u32 bit = sysprops_hash(SYSPROPS_AREA_MAGIC, name, len) % (128 * 32);
	unsigned int mask = 1u << bit % 32;
	struct sysprops_query_args args = {
		.size = sizeof(args),
		.flags = SYSPROPS_QUERY_AUDIT_READ,
		.name = sysprops_address(name),
		.name_len = len,
	};

	if (!(reported[bit / 32] & mask) && !(atomic_fetch_or(&reported[bit / 32], mask) & mask))
		sysprops_ioctl_once(SYSPROPS_IOC_QUERY, &args);
}

#define TRY_AGAIN (-EAGAIN)

/*
 * Returns the value's length, SYSPROPS_E_UNSET, _POLICY or _NAME_LONG, or TRY_AGAIN if a
 * writer got ahead. Unless @thorough, whatever is rare gives TRY_AGAIN too.
 */
static inline __attribute__((always_inline)) int probe(const struct sysprops_area_header *area,
						       const char *name, char *value, size_t size,
						       struct sysprops_finding *found,
						       bool thorough)
{
	__u32 epoch = load_acquire(&area->epoch);
	const struct sysprops_area_index *index = &area->index[epoch & 1];
	/* Loaded first, the key is at hand when strlen() has mispredicted a branch. */
	__u64 key = load(&index->key);
	size_t name_len = strlen(name);
	__u64 hash = sysprops_hash(key, name, name_len);
	const __u64 *slots = sysprops_at(area, load(&index->offset));
	__u32 mask = load(&index->mask);
	int result = -SYSPROPS_E_UNSET;

	if (unlikely(name_len > SYSPROPS_NAME_MAX))
		return -SYSPROPS_E_NAME_LONG;

	for (__u32 step = 0; step < SYSPROPS_PROBE_MAX; step++) {
		const __u64 *place = &slots[((__u32)hash + step) & mask];
		__u64 slot = load_acquire(place), stamp;
		const struct sysprops_record *record;
		size_t len = 0;
		bool matches;

		if (unlikely((slot ^ hash) >> 32 || slot <= SYSPROPS_SLOT_DELETED)) {
			if (slot == SYSPROPS_SLOT_EMPTY)
				break;
			continue;
		}

		record = sysprops_at(area, (__u32)slot);
		__builtin_prefetch(record->data + name_len + 8);
		stamp = load_acquire(&record->stamp);
		matches = sysprops_is_live(stamp) && load(&record->name_len) == name_len &&
			  !memcmp(record->data, name, name_len);
		if (likely(matches))
			len = sysprops_copy_value(record, stamp, name_len, value, size);
		else if (!thorough)
			return TRY_AGAIN;

		/* The slot led to this record at a time when it had this stamp. */
		if (unlikely(load(place) != slot ||
			     !sysprops_unchanged(area, epoch, record, stamp)))
			return TRY_AGAIN;
		if (likely(matches)) {
			if (found)
				*found = (struct sysprops_finding){ record, stamp, epoch };
			return (int)len;
		}
		if (stamp == SYSPROPS_DENIED_STAMP)
			result = -SYSPROPS_E_POLICY;
		else if (!sysprops_is_live(stamp))
			return TRY_AGAIN;
	}

	read_fence();
	return load(&area->epoch) == epoch ? result : TRY_AGAIN;
}

static __attribute__((noinline)) int look_up_thoroughly(const char *name, char *value, size_t size,
							struct sysprops_finding *found)
{
	const struct sysprops_area_header *area;
	int result = sysprops_get_area(&area);

	if (result)
		return result;
	if (!name)
		return -SYSPROPS_E_NAME;

	do
		result = probe(area, name, value, size, found, true);
	while (result == TRY_AGAIN);

	if (result == -SYSPROPS_E_POLICY)
		report_denial(name, strlen(name));
	return result;
}

/* Returns the value's length whether or not it fits, or an error. */
static inline __attribute__((always_inline)) int look_up(const char *name, char *value, size_t size,
							 struct sysprops_finding *found)
{
	const struct sysprops_area_header *area = load_acquire(&sysprops_area);
	int result = TRY_AGAIN;

	if (likely(area && name))
		result = probe(area, name, value, size, found, false);
	return likely(result != TRY_AGAIN) ? result : look_up_thoroughly(name, value, size, found);
}

/* A read that fails leaves no part of a value behind. */
static inline int conclude(int len, char *value, size_t size)
{
	if (likely(len >= 0 && (size_t)len < size))
		return len;
	if (size)
		value[0] = '\0';
	return len < 0 ? len : -SYSPROPS_E_BUFFER;
}

static __attribute__((noinline)) int get_any(const char *name, char *value, size_t size,
					     size_t *needed)
{
	int len = look_up(name, value, size, NULL);

	if (needed)
		*needed = len < 0 ? 0 : len + 1;
	return conclude(len, value, size);
}

/* The usual call has a copy of the search to itself, which then fits in the registers. */
int sysprops_get(const char *name, char *value, size_t size, size_t *needed)
{
	if (unlikely(needed || size < SYSPROPS_TINY_SIZE))
		return get_any(name, value, size, needed);
	return conclude(look_up(name, value, size, NULL), value, size);
}

static __attribute__((noinline)) int refresh(struct sysprops_handle *handle, char *value,
					     size_t size, uint64_t *serial)
{
	struct sysprops_finding found = {};
	int len = look_up(handle->name, value, size, &found);

	if (len >= 0)
		sysprops_remember(handle, found);
	if (serial)
		*serial = SYSPROPS_STAMP_SERIAL(found.stamp);
	return conclude(len, value, size);
}

static __attribute__((noinline)) int read_any(struct sysprops_handle *handle, char *value,
					      size_t size, uint64_t *serial)
{
	struct sysprops_finding found;
	int len =
		sysprops_recall(handle, &found) ? sysprops_copy_recalled(&found, value, size) : -1;

	if (unlikely(len < 0))
		return refresh(handle, value, size, serial);
	if (serial)
		*serial = SYSPROPS_STAMP_SERIAL(found.stamp);
	return len;
}

/* Copies the value from where @handle last saw it, without waiting for a load from the record. */
static inline __attribute__((always_inline)) bool copy_kept(const struct sysprops_handle *handle,
							    __u64 kept, char *value, bool is_tiny)
{
	const struct sysprops_record *record = load_acquire(&handle->record);
	const char *from = (const char *)record + KEPT_OFFSET(kept);
	__u32 epoch = load(&handle->epoch);

	if (unlikely(!record || load_acquire(&load(&sysprops_area)->epoch) != epoch ||
		     load_acquire(&record->stamp) != KEPT_STAMP(kept)))
		return false;
	/* For a length that it knows to be short, gcc would make memcpy() a slow "rep movs". */
	if (is_tiny)
		sysprops_copy_tiny(value, from, KEPT_LEN(kept));
	else
		memmove(value, from, KEPT_LEN(kept) + 1);
	return sysprops_unchanged(load(&sysprops_area), epoch, record, KEPT_STAMP(kept));
}

static inline int conclude_kept(__u64 kept, uint64_t *serial)
{
	if (serial)
		*serial = SYSPROPS_STAMP_SERIAL(KEPT_STAMP(kept));
	return (int)KEPT_LEN(kept);
}

static __attribute__((noinline)) int read_short(struct sysprops_handle *handle, char *value,
						size_t size, uint64_t *serial, __u64 kept)
{
	if (unlikely(KEPT_LEN(kept) == KEPT_LONG || KEPT_LEN(kept) >= size ||
		     !copy_kept(handle, kept, value, false)))
		return read_any(handle, value, size, serial);
	return conclude_kept(kept, serial);
}

/* A tiny value that has not changed takes no call, and so needs no stack frame. */
int sysprops_read(struct sysprops_handle *handle, char *value, size_t size, uint64_t *serial)
{
	__u64 kept = load(&handle->stamp);

	if (unlikely(KEPT_LEN(kept) >= SYSPROPS_TINY_SIZE || size < SYSPROPS_TINY_SIZE))
		return read_short(handle, value, size, serial, kept);
	if (unlikely(!copy_kept(handle, kept, value, true)))
		return read_any(handle, value, size, serial);
	return conclude_kept(kept, serial);
}

int sysprops_serial(const char *name, uint64_t *serial)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(name);
	const struct sysprops_area_header *area;
	char nothing;
	int result;

	if (name) {
		result = refresh(&handle, &nothing, 0, serial);
		return result == -SYSPROPS_E_BUFFER ? 0 : result;
	}

	result = sysprops_get_area(&area);
	*serial = result ? 0 : load_acquire(&area->serial);
	return result;
}
