/* SPDX-License-Identifier: GPL-2.0 */
/* A string in kernel memory. */
#ifndef _SYSPROPS_TEXT_H
#define _SYSPROPS_TEXT_H

#include <common/syntax.h>

struct sysprops_text {
	const char *data; /* ends in a NUL, but may hold others until it is checked */
	u32 len;
};

#define SYSPROPS_TEXT(literal) ((struct sysprops_text){ literal, sizeof(literal) - 1 })

static inline bool sysprops_text_equal(struct sysprops_text a, struct sysprops_text b)
{
	return a.len == b.len && !memcmp(a.data, b.data, a.len);
}

static __always_inline bool sysprops_text_starts(struct sysprops_text text, const char *prefix)
{
	return sysprops_has_prefix(text.data, text.len, prefix);
}

#endif /* _SYSPROPS_TEXT_H */
