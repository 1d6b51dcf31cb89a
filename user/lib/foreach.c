// SPDX-License-Identifier: MIT
/* Walking the directory. */

#include "handle.h"

/* Nine records in ten have both name and value within this many bytes of their data. */
#define SHORT_DATA 96
#define SMALLEST_PAGE 4096

#define PADDED_NAME_MAX SYSPROPS_PADDED(SYSPROPS_NAME_MAX)

/* @data has PADDED_NAME_MAX + @value_size bytes. A longer value gives only its length. */
static inline void copy_record(const struct sysprops_record *record, __u64 stamp, char *data,
			       size_t value_size, struct sysprops_property *property)
{
	size_t side = SYSPROPS_STAMP_SIDE(stamp);
	size_t name_len = load(&record->name_len);
	size_t value_len = load(&record->value_len[side]);
	size_t value_at = SYSPROPS_PADDED(name_len) + side * load(&record->capacity);

	/* A copy of fixed size needs no call. It must not touch the next page, which may be denied. */
	if (likely(value_at + value_len < SHORT_DATA &&
		   (uintptr_t)record->data % SMALLEST_PAGE <= SMALLEST_PAGE - SHORT_DATA)) {
		memcpy(data, record->data, SHORT_DATA);
	} else {
		value_at = SYSPROPS_PADDED(name_len);
		memcpy(data, record->data, value_at);
		value_len =
			sysprops_copy_value(record, stamp, name_len, data + value_at, value_size);
	}

	property->name = data;
	property->name_len = name_len;
	property->value = data + value_at;
	property->value_len = value_len;
	property->serial = SYSPROPS_STAMP_SERIAL(stamp);
}

/* Returns whether @entry names a property that may be read. */
static inline __attribute__((always_inline)) bool
copy_entry(const struct sysprops_area_header *area, const __u32 *entry, char *data,
	   size_t value_size, struct sysprops_property *property, struct sysprops_finding *found)
{
	for (;;) {
		__u32 epoch = load_acquire(&area->epoch);
		__u32 offset = load_acquire(entry);
		const struct sysprops_record *record = sysprops_at(area, offset);
		__u64 stamp;

		if (unlikely(!offset))
			return false;

		sysprops_touch_quietly(record);
		stamp = load_acquire(&record->stamp);
		if (likely(sysprops_is_live(stamp)))
			copy_record(record, stamp, data, value_size, property);

		if (unlikely(load(entry) != offset ||
			     !sysprops_unchanged(area, epoch, record, stamp)))
			continue;
		if (found)
			*found = (struct sysprops_finding){ record, stamp, epoch };
		if (likely(sysprops_is_live(stamp)))
			return true;
		if (stamp == SYSPROPS_DENIED_STAMP)
			return false;
	}
}

bool sysprops_name_at(const struct sysprops_area_header *area, const __u32 *entry,
		      char name[static SYSPROPS_NAME_MAX + 1], struct sysprops_finding *found)
{
	struct sysprops_property property;

	return copy_entry(area, entry, name, 0, &property, found);
}

/* Apart, so that only a long value takes this much of the stack. */
static __attribute__((noinline)) int visit_long(const struct sysprops_area_header *area,
						const __u32 *entry, sysprops_visit_fn visit,
						void *cookie)
{
	char data[PADDED_NAME_MAX + SYSPROPS_VALUE_SIZE];
	struct sysprops_property property;

	if (!copy_entry(area, entry, data, SYSPROPS_VALUE_SIZE, &property, NULL))
		return 0;
	return visit(&property, cookie);
}

static __attribute__((noinline)) int visit_any(const struct sysprops_area_header *area,
					       const __u32 *entry, sysprops_visit_fn visit,
					       void *cookie)
{
	char data[PADDED_NAME_MAX + SYSPROPS_SHORT_SIZE];
	struct sysprops_property property;

	if (!copy_entry(area, entry, data, SYSPROPS_SHORT_SIZE, &property, NULL))
		return 0;
	if (property.value_len >= SYSPROPS_SHORT_SIZE)
		return visit_long(area, entry, visit, cookie);
	return visit(&property, cookie);
}

/* The common case alone, which then fits in the registers. Returns false for any other. */
static inline bool copy_short_entry(const struct sysprops_area_header *area, const __u32 *entry,
				    char *data, struct sysprops_property *property)
{
	__u32 epoch = load_acquire(&area->epoch);
	__u32 offset = load_acquire(entry);
	const struct sysprops_record *record = sysprops_at(area, offset);
	size_t value_at;
	__u64 stamp;

	/* As in copy_record(), the copy must stay within the page. */
	if (unlikely(offset % SMALLEST_PAGE > SMALLEST_PAGE - SHORT_DATA - sizeof(*record)))
		return false;

	/* A gap leads to the header, whose first word is no live stamp. */
	sysprops_touch_quietly(record);
	stamp = load_acquire(&record->stamp);
	property->name_len = load(&record->name_len);
	property->value_len = load(&record->value_len[SYSPROPS_STAMP_SIDE(stamp)]);
	value_at = sysprops_value_in(record, stamp, property->name_len) - record->data;
	if (unlikely(!sysprops_is_live(stamp) || value_at + property->value_len >= SHORT_DATA))
		return false;

	memcpy(data, record->data, SHORT_DATA);
	property->value = data + value_at;
	property->serial = SYSPROPS_STAMP_SERIAL(stamp);
	return likely(load(entry) == offset && sysprops_unchanged(area, epoch, record, stamp));
}

int sysprops_foreach(sysprops_visit_fn *visit, void *cookie)
{
	char data[SHORT_DATA] __attribute__((aligned(32)));
	struct sysprops_property property = { .name = data };
	const struct sysprops_area_header *area;
	const __u32 *entry, *end;
	int result = sysprops_get_area(&area);

	if (result)
		return result;

	entry = sysprops_at(area, area->directory);
	for (end = entry + load_acquire(&area->directory_len); entry < end && !result; entry++) {
		if (likely(copy_short_entry(area, entry, data, &property)))
			result = visit(&property, cookie);
		else
			result = visit_any(area, entry, visit, cookie);
	}
	return result;
}
