// SPDX-License-Identifier: MIT
/* Walking the directory. */

#include "area.h"

struct copy {
	struct sysprops_property property;
	char name[SYSPROPS_PADDED(SYSPROPS_NAME_MAX)];
	char value[SYSPROPS_VALUE_SIZE];
};

/* Returns whether @entry names a property that may be read. */
static inline bool copy_entry(const struct sysprops_area_header *area, const __u32 *entry,
			      struct copy *copy)
{
	for (;;) {
		__u32 epoch = load_acquire(&area->epoch);
		__u32 offset = load_acquire(entry);
		const struct sysprops_record *record = sysprops_at(area, offset);
		struct sysprops_property *property = &copy->property;
		__u64 stamp;

		if (unlikely(!offset))
			return false;

		/* A listing is no attempt on any one name, so a denial is not for the audit log. */
		(void)*((const volatile char *)record + SYSPROPS_QUIET_OFFSET);
		__atomic_signal_fence(__ATOMIC_SEQ_CST);

		stamp = load_acquire(&record->stamp);
		if (likely(sysprops_is_live(stamp))) {
			size_t name_len = load(&record->name_len);

			memcpy(copy->name, record->data, name_len + 1);
			property->name_len = name_len;
			property->value_len = sysprops_copy_value(record, stamp, name_len,
								  copy->value, sizeof(copy->value));
			property->serial = SYSPROPS_STAMP_SERIAL(stamp);
		}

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

	copy.property.name = copy.name;
	copy.property.value = copy.value;
	entry = sysprops_at(area, area->directory);
	for (end = entry + load_acquire(&area->directory_len); entry < end && !result; entry++)
		if (copy_entry(area, entry, &copy))
			result = visit(&copy.property, cookie);
	return result;
}
