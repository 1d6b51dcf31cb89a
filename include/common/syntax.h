/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Which names and values are legal, and which names are special. */
#ifndef SYSPROPS_COMMON_SYNTAX_H
#define SYSPROPS_COMMON_SYNTAX_H

#include "base.h"

#define SYSPROPS_RO_PREFIX "ro."
#define SYSPROPS_CTL_PREFIX "ctl."
#define SYSPROPS_NET_PREFIX "net."
#define SYSPROPS_PERSIST_PREFIX "persist."
#define SYSPROPS_NEXT_BOOT_PREFIX "next_boot."
#define SYSPROPS_NET_CHANGE "net.change"
#define SYSPROPS_POWERCTL "sys.powerctl"
#define SYSPROPS_RELOAD_POLICY "selinux.reload_policy"

static inline bool sysprops_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool sysprops_is_name_char(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || sysprops_is_digit(c) ||
	       c == '.' || c == '_' || c == '-' || c == '@' || c == ':';
}

/* Returns 0, -SYSPROPS_E_NAME or -SYSPROPS_E_NAME_LONG. */
static inline int sysprops_check_name(const char *name, size_t len)
{
	char previous = '.';

	if (len > SYSPROPS_NAME_MAX)
		return -SYSPROPS_E_NAME_LONG;
	for (size_t i = 0; i < len; i++) {
		if (!sysprops_is_name_char(name[i]) || (name[i] == '.' && previous == '.'))
			return -SYSPROPS_E_NAME;
		previous = name[i];
	}
	return previous == '.' ? -SYSPROPS_E_NAME : 0;
}

/* Returns the length of the character at @text, or 0 for a NUL or bad UTF-8. */
static inline size_t sysprops_utf8_len(const char *text, size_t len)
{
	static const __u32 smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	__u32 code = (__u8)text[0];
	size_t width;

	if (code < 0x80)
		return code != 0;
	if (code < 0xc0 || code >= 0xf8)
		return 0;
	width = 2 + (code >= 0xe0) + (code >= 0xf0);
	if (width > len)
		return 0;

	code &= 0x7fu >> width;
	for (size_t i = 1; i < width; i++) {
		if (((__u8)text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | ((__u8)text[i] & 0x3f);
	}
	if (code < smallest[width] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return width;
}

/* Returns 0, -SYSPROPS_E_VALUE_LONG or -SYSPROPS_E_ENCODING. */
static inline int sysprops_check_value(const char *value, size_t len)
{
	size_t width;

	if (len > SYSPROPS_VALUE_MAX)
		return -SYSPROPS_E_VALUE_LONG;
	for (size_t i = 0; i < len; i += width) {
		width = sysprops_utf8_len(value + i, len - i);
		if (!width)
			return -SYSPROPS_E_ENCODING;
	}
	return 0;
}

/* Such a name is a message to the daemon, and is never stored. */
static inline bool sysprops_is_message(const char *name, size_t len)
{
	return sysprops_has_prefix(name, len, SYSPROPS_CTL_PREFIX) ||
	       sysprops_equals(name, len, SYSPROPS_POWERCTL);
}

static inline bool sysprops_is_persistent(const char *name, size_t len, __u32 rules_flags)
{
	return sysprops_has_prefix(name, len, SYSPROPS_PERSIST_PREFIX) ||
	       ((rules_flags & SYSPROPS_RULES_NEXT_BOOT) &&
		sysprops_has_prefix(name, len, SYSPROPS_NEXT_BOOT_PREFIX));
}

#endif /* SYSPROPS_COMMON_SYNTAX_H */
