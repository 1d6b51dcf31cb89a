/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The value types of property_contexts. */
#ifndef SYSPROPS_COMMON_TYPES_H
#define SYSPROPS_COMMON_TYPES_H

#include "syntax.h"

enum sysprops_type {
	SYSPROPS_TYPE_STRING,
	SYSPROPS_TYPE_BOOL,
	SYSPROPS_TYPE_INT,
	SYSPROPS_TYPE_UINT,
	SYSPROPS_TYPE_DOUBLE,
	SYSPROPS_TYPE_SIZE,
	SYSPROPS_TYPE_ENUM,
	SYSPROPS_TYPE_UNKNOWN,
};

#define SYSPROPS_ENUM_PREFIX "enum "

/* @spelling is as in struct sysprops_context_rule. */
static inline enum sysprops_type sysprops_parse_type(const char *spelling)
{
	static const char *const names[] = {
		[SYSPROPS_TYPE_STRING] = "string", [SYSPROPS_TYPE_BOOL] = "bool",
		[SYSPROPS_TYPE_INT] = "int",	   [SYSPROPS_TYPE_UINT] = "uint",
		[SYSPROPS_TYPE_DOUBLE] = "double", [SYSPROPS_TYPE_SIZE] = "size",
	};
	size_t len = strlen(spelling);

	for (int type = 0; type < SYSPROPS_TYPE_ENUM; type++)
		if (!strcmp(spelling, names[type]))
			return (enum sysprops_type)type;
	if (len > strlen(SYSPROPS_ENUM_PREFIX) &&
	    sysprops_has_prefix(spelling, len, SYSPROPS_ENUM_PREFIX))
		return SYSPROPS_TYPE_ENUM;
	return SYSPROPS_TYPE_UNKNOWN;
}

static inline bool sysprops_parse_digits(const char *text, size_t len, __u64 base, __u64 *number)
{
	*number = 0;
	for (size_t i = 0; i < len; i++) {
		int letter = (text[i] | 0x20) - 'a';
		__u64 digit = base;

		if (sysprops_is_digit(text[i]))
			digit = text[i] - '0';
		else if (letter >= 0)
			digit = 10 + letter;
		if (digit >= base || __builtin_mul_overflow(*number, base, number) ||
		    __builtin_add_overflow(*number, digit, number))
			return false;
	}
	return len > 0;
}

static inline bool sysprops_parse_magnitude(const char *text, size_t len, __u64 *number)
{
	if (len > 2 && text[0] == '0' && (text[1] | 0x20) == 'x')
		return sysprops_parse_digits(text + 2, len - 2, 16, number);
	return sysprops_parse_digits(text, len, 10, number);
}

static inline size_t sysprops_sign_len(const char *text, size_t len)
{
	return len && (text[0] == '-' || text[0] == '+');
}

static inline bool sysprops_parse_uint(const char *text, size_t len, __u64 *number)
{
	size_t sign = len && text[0] == '+';

	return sysprops_parse_magnitude(text + sign, len - sign, number);
}

static inline bool sysprops_parse_int(const char *text, size_t len, __s64 *number)
{
	size_t sign = sysprops_sign_len(text, len);
	bool negative = sign && text[0] == '-';
	__u64 magnitude;

	if (!sysprops_parse_magnitude(text + sign, len - sign, &magnitude) ||
	    magnitude > (~0ull >> 1) + negative)
		return false;
	*number = (__s64)(negative ? 0 - magnitude : magnitude);
	return true;
}

static inline bool sysprops_parse_size(const char *text, size_t len, __u64 *bytes)
{
	static const char units[] = "kmg";
	const char *unit = len ? (const char *)memchr(units, text[len - 1], 3) : NULL;

	return unit && sysprops_parse_digits(text, len - 1, 10, bytes) &&
	       !__builtin_mul_overflow(*bytes, 1024ull << 10 * (unit - units), bytes);
}

static inline size_t sysprops_count_digits(const char *text, size_t len)
{
	size_t count = 0;

	while (count < len && sysprops_is_digit(text[count]))
		count++;
	return count;
}

/* Decimal notation only. The kernel has no floating point to check the range with. */
static inline bool sysprops_is_double(const char *text, size_t len)
{
	size_t at = sysprops_sign_len(text, len);
	size_t digits = sysprops_count_digits(text + at, len - at);

	at += digits;
	if (at < len && text[at] == '.') {
		size_t fraction = sysprops_count_digits(text + at + 1, len - at - 1);

		at += 1 + fraction;
		digits += fraction;
	}
	if (digits && at < len && (text[at] | 0x20) == 'e') {
		at += 1 + sysprops_sign_len(text + at + 1, len - at - 1);
		digits = sysprops_count_digits(text + at, len - at);
		at += digits;
	}
	return digits && at == len;
}

/* @words has one space between each two. */
static inline bool sysprops_is_one_of(const char *text, size_t len, const char *words)
{
	while (*words) {
		size_t word_len = 0;

		while (words[word_len] && words[word_len] != ' ')
			word_len++;
		if (word_len == len && !memcmp(words, text, len))
			return true;
		words += word_len + (words[word_len] == ' ');
	}
	return false;
}

/* @type is what sysprops_parse_type() made of @spelling. The empty value is of every type. */
static inline bool sysprops_is_of_type(const char *value, size_t len, enum sysprops_type type,
				       const char *spelling)
{
	__u64 magnitude;
	__s64 number;

	if (!len || type == SYSPROPS_TYPE_STRING)
		return true;

	switch (type) {
	case SYSPROPS_TYPE_BOOL:
		return sysprops_equals(value, len, "true") ||
		       sysprops_equals(value, len, "false") || sysprops_equals(value, len, "1") ||
		       sysprops_equals(value, len, "0");
	case SYSPROPS_TYPE_INT:
		return sysprops_parse_int(value, len, &number);
	case SYSPROPS_TYPE_UINT:
		return sysprops_parse_uint(value, len, &magnitude);
	case SYSPROPS_TYPE_DOUBLE:
		return sysprops_is_double(value, len);
	case SYSPROPS_TYPE_SIZE:
		return sysprops_parse_size(value, len, &magnitude);
	case SYSPROPS_TYPE_ENUM:
		return sysprops_is_one_of(value, len, spelling + strlen(SYSPROPS_ENUM_PREFIX));
	default:
		return false;
	}
}

#endif /* SYSPROPS_COMMON_TYPES_H */
