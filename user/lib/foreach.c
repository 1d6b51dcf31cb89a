// SPDX-License-Identifier: MIT
/* Walking the directory. */

#include "area.h"

/* Nine records in ten have both name and value within this many bytes of their data. */
#define SHORT_DATA 96
#define SMALLEST_PAGE 4096

struct copy {
	struct sysprops_property property;
	char data[SYSPROPS_PADDED(SYSPROPS_NAME_MAX) + SYSPROPS_VALUE_SIZE];
};

static inline void copy_record(const struct sysprops_record *record, __u64 stamp, struct copy *copy)
{
	struct sysprops_property *property = &copy->property;
	size_t side = SYSPROPS_STAMP_SIDE(stamp);
	size_t name_len = load(&record->name_len);
	size_t value_len = load(&record->value_len[side]);
	size_t value_at = SYSPROPS_PADDED(name_len) + side * load(&record->capacity);

	/* A copy of fixed size needs no call. It must not touch the next page, which may be denied. */
	if (likely(value_at + value_len < SHORT_DATA &&
		   (uintptr_t)record->data % SMALLEST_PAGE <= SMALLEST_PAGE - SHORT_DATA)) {
		memcpy(copy->data, record->data, SHORT_DATA);
	} else {
		value_at = SYSPROPS_PADDED(name_len);
		memcpy(copy->data, record->data, value_at);
		value_len = sysprops_copy_value(record, stamp, name_len, copy->data + value_at,
						SYSPROPS_VALUE_SIZE);
	}

	property->name_len = name_len;
	property->value = copy->data + value_at;
	property->value_len = value_len;
	property->serial = SYSPROPS_STAMP_SERIAL(stamp);
}

/* Returns whether @entry names a property that may be read. */
static inline bool copy_entry(const struct sysprops_area_header *area, const __u32 *entry,
			      struct copy *copy)
{
	for (;;) {
		__u32 epoch = load_acquire(&area->epoch);
		__u32 offset = load_acquire(entry);
		const struct sysprops_record *record = sysprops_at(area, offset);
		__u64 stamp;

		if (unlikely(!offset))
			return false;

		/* A listing is no attempt on any one name, so a denial is not for the audit log. */
		(void)*((const volatile char *)record + SYSPROPS_QUIET_OFFSET);
		__atomic_signal_fence(__ATOMIC_SEQ_CST);

		stamp = load_acquire(&record->stamp);
		if (likely(sysprops_is_live(stamp)))
			copy_record(record, stamp, copy);

		if (unlikely(load(entry) != offset ||
			     !sysprops_unchanged(area, epoch, record, stamp)))
			continue;
		if (likely(sysprops_is_live(stamp)))
			return true;
		if (stamp == SYSPROPS_DENIED_STAMP)
			return false;
	}
}

int sysprops_foreach(sysprops_visit_fn *visit, void *cookie)
{
	const struct sysprops_area_header *area;
	const __u32 *entry, *end;
	struct copy copy;
	int result = sysprops_get_area(&area);

	if (result)
		return result;

	copy.property.name = copy.data;
	entry = sysprops_at(area, area->directory);
	for (end = entry + load_acquire(&area->directory_len); entry < end && !result; entry++)
		if (copy_entry(area, entry, &copy))
			result = visit(&copy.property, cookie);
	return result;
}
