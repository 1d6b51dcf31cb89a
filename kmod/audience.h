/* SPDX-License-Identifier: GPL-2.0 */
/* Who may read a value. Records share a page only if they have the same audience. */
#ifndef _SYSPROPS_AUDIENCE_H
#define _SYSPROPS_AUDIENCE_H

#include <common/base.h>

struct sysprops_label;
struct sysprops_pattern;
struct sysprops_rules;

/* What it takes to read one name. A member that is NULL keeps nobody out. */
struct sysprops_read_right {
	struct sysprops_label *label;
	const struct sysprops_pattern *row; /* the narrowest read row of the ACL that matches */
};

#define SYSPROPS_AUDIENCE_RIGHTS 2

struct sysprops_audience {
	struct sysprops_rules *rules; /* owns what the rights point to */
	/* A reader needs both. The second is for net.change, whose value is another name. */
	struct sysprops_read_right rights[SYSPROPS_AUDIENCE_RIGHTS];
};

static inline bool sysprops_audience_equal(const struct sysprops_audience *a,
					   const struct sysprops_audience *b)
{
	return !memcmp(a, b, sizeof(*a));
}

#endif /* _SYSPROPS_AUDIENCE_H */
