/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Finds the rules that match a name. Sort an array of patterns with
 * sysprops_compare_patterns(), pass it to sysprops_link_patterns(), then search it.
 */
#ifndef SYSPROPS_COMMON_MATCH_H
#define SYSPROPS_COMMON_MATCH_H

#include "syntax.h"

struct sysprops_pattern {
	const char *text;
	/* The next pattern, no longer than this one, that matches all that this one does. */
	const struct sysprops_pattern *wider;
	/* The owner's, to find the rule by. */
	__u32 rule;
	__u16 len;
	bool exact;
};

static inline int sysprops_compare_text(const struct sysprops_pattern *pattern, const char *text,
					size_t len)
{
	int order = memcmp(pattern->text, text, pattern->len < len ? pattern->len : len);

	return order ? order : (pattern->len > len) - (pattern->len < len);
}

static inline int sysprops_compare_patterns(const void *left, const void *right)
{
	const struct sysprops_pattern *a = left, *b = right;
	int order = sysprops_compare_text(a, b->text, b->len);

	return order ? order : a->exact - b->exact;
}

/* Returns @pattern or the first one wider than it that matches @name, or NULL. */
static inline const struct sysprops_pattern *
sysprops_widen_to(const struct sysprops_pattern *pattern, const char *name, size_t len)
{
	for (; pattern; pattern = pattern->wider)
		if ((pattern->exact ? pattern->len == len : pattern->len <= len) &&
		    !memcmp(pattern->text, name, pattern->len))
			break;
	return pattern;
}

static inline void sysprops_link_patterns(struct sysprops_pattern *sorted, size_t count)
{
	for (size_t i = 0; i < count; i++)
		sorted[i].wider =
			sysprops_widen_to(i ? &sorted[i - 1] : NULL, sorted[i].text, sorted[i].len);
}

/* Returns the exact match, else the longest prefix, else NULL. ->wider leads to the others. */
static inline const struct sysprops_pattern *
sysprops_match(const struct sysprops_pattern *sorted, size_t count, const char *name, size_t len)
{
	size_t low = 0, high = count;

	/* Whatever matches is the last pattern that sorts no later than the name, or wider. */
	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (sysprops_compare_text(&sorted[middle], name, len) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return sysprops_widen_to(low ? &sorted[low - 1] : NULL, name, len);
}

/* Returns how many bytes SYSPROPS_RULES_STRIP_RO drops from the front of @name. */
static inline size_t sysprops_stripped_len(const char *name, size_t len, __u32 rules_flags)
{
	if ((rules_flags & SYSPROPS_RULES_STRIP_RO) &&
	    sysprops_has_prefix(name, len, SYSPROPS_RO_PREFIX))
		return strlen(SYSPROPS_RO_PREFIX);
	return 0;
}

/* Returns the pattern of the context rule that labels @name, or NULL. */
static inline const struct sysprops_pattern *
sysprops_match_context(const struct sysprops_pattern *sorted, size_t count, const char *name,
		       size_t len, __u32 rules_flags)
{
	const struct sysprops_pattern *match = sysprops_match(sorted, count, name, len);
	size_t stripped = sysprops_stripped_len(name, len, rules_flags);

	if (!stripped || (match && match->len >= stripped))
		return match;
	return sysprops_match(sorted, count, name + stripped, len - stripped);
}

#endif /* SYSPROPS_COMMON_MATCH_H */
