/* SPDX-License-Identifier: GPL-2.0 */
/* One property: its record in the area, and what only the module knows. */
#ifndef _SYSPROPS_PROP_H
#define _SYSPROPS_PROP_H

#include <linux/time64.h>
#include <linux/uidgid.h>

#include "text.h"

struct sysprops_context;
struct sysprops_pattern;

/* The rules that apply to a name. */
struct sysprops_name_rules {
	const struct sysprops_context *context;
	const struct sysprops_pattern *set_row; /* the narrowest of the ACL that matches */
};

struct sysprops_prop {
	struct sysprops_record *record;
	u32 offset; /* of the record */
	u32 place : 24; /* in the directory */
	u32 origin : 2; /* enum sysprops_origin */
	u32 forced : 1; /* it took the place of another ro.* value */
	struct sysprops_name_rules rules; /* so that an update searches no rules */
	char *note;
	time64_t time;
	pid_t pid;
	kuid_t uid;
	kuid_t name_payer;
	kuid_t value_payer;
};

static inline struct sysprops_text sysprops_prop_name(const struct sysprops_prop *prop)
{
	return (struct sysprops_text){ prop->record->data, prop->record->name_len };
}

static inline char *sysprops_record_side(struct sysprops_record *record, unsigned int side)
{
	return record->data + SYSPROPS_PADDED(record->name_len) + side * record->capacity;
}

static inline struct sysprops_text sysprops_prop_value(const struct sysprops_prop *prop)
{
	unsigned int side = SYSPROPS_STAMP_SIDE(prop->record->stamp);

	return (struct sysprops_text){ sysprops_record_side(prop->record, side),
				       prop->record->value_len[side] };
}

static inline u64 sysprops_prop_serial(const struct sysprops_prop *prop)
{
	return SYSPROPS_STAMP_SERIAL(prop->record->stamp);
}

#endif /* _SYSPROPS_PROP_H */
