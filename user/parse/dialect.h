/* SPDX-License-Identifier: MIT */
/* The two generations of Android, where they disagree. */
#ifndef SYSPROPS_PARSE_DIALECT_H
#define SYSPROPS_PARSE_DIALECT_H

#include <linux/sysprops.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum dialect {
	DIALECT_CLASSIC,
	DIALECT_MODERN,
};

static inline const char *dialect_name(enum dialect dialect)
{
	return dialect == DIALECT_MODERN ? "modern" : "classic";
}

static inline enum dialect dialect_other(enum dialect dialect)
{
	return dialect == DIALECT_MODERN ? DIALECT_CLASSIC : DIALECT_MODERN;
}

static inline __u32 dialect_rules_flags(enum dialect dialect)
{
	if (dialect == DIALECT_MODERN)
		return SYSPROPS_RULES_NEXT_BOOT;
	return SYSPROPS_RULES_STRIP_RO | SYSPROPS_RULES_NET_CHANGE;
}

/* Returns false, and leaves @dialect alone, if @name is neither. */
static inline bool dialect_parse(const char *name, enum dialect *dialect)
{
	enum dialect named = strcasecmp(name, "modern") ? DIALECT_CLASSIC : DIALECT_MODERN;

	if (strcasecmp(name, dialect_name(named)) != 0)
		return false;
	*dialect = named;
	return true;
}

#endif /* SYSPROPS_PARSE_DIALECT_H */
