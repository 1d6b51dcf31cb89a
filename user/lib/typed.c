// SPDX-License-Identifier: MIT
/* Reading values as booleans and numbers, by the grammar that the module enforces. */

#include <endian.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <sysprops.h>

#include <common/types.h>

/* A longer value is no number that anyone meant. */
#define TEXT_SIZE 512

static int get_text(const char *name, char text[static TEXT_SIZE])
{
	int len = sysprops_get(name, text, TEXT_SIZE, NULL);

	return len == -SYSPROPS_E_BUFFER ? -SYSPROPS_E_TYPE : len;
}

/* The first @len bytes of @text, at most 7, with the first lowest. Eight can be read. */
static uint64_t to_word(const char *text, int len)
{
	return le64toh(sysprops_load_word(text)) & ((1ull << 8 * len) - 1);
}

/* Which word or how many digits come next cannot be predicted, so these two take no branch on it. */
int sysprops_get_bool(const char *name, bool *value)
{
	static const char words[][2][8] = {
		{ "0", "1" }, { "n", "y" }, { "no", "yes" }, { "off", "on" }, { "false", "true" },
	};
	char text[TEXT_SIZE];
	int len = get_text(name, text), is_false = 0, is_true = 0;
	uint64_t word;

	if (len < 0)
		return len;
	word = len < 8 ? htole64(to_word(text, len)) : 0;
#pragma GCC unroll 5
	for (size_t i = 0; i < sizeof(words) / sizeof(words[0]); i++) {
		is_false |= word == sysprops_load_word(words[i][false]);
		is_true |= word == sysprops_load_word(words[i][true]);
	}
	if (!(is_false | is_true))
		return -SYSPROPS_E_TYPE;
	*value = is_true;
	return 0;
}

/* Takes one to seven decimal digits, all at once. The grammar's own parsers do the rest. */
static bool parse_few_digits(const char *text, int len, __u64 *number)
{
	const uint64_t ones = 0x0101010101010101;
	uint64_t digits;

	if (len < 1 || len > 7)
		return false;
	digits = (to_word(text, len) ^ '0' * ones) << 8 * (8 - len);
	if ((digits | (digits + 6 * ones)) & 0xf0 * ones)
		return false;
	digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
	digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
	*number = (digits * 10000 + (digits >> 32)) & 0xffffffff;
	return true;
}

int sysprops_get_int(const char *name, int64_t *value)
{
	char text[TEXT_SIZE];
	int len = get_text(name, text);
	__u64 digits;
	__s64 number;

	if (len < 0)
		return len;
	if (parse_few_digits(text, len, &digits))
		number = (__s64)digits;
	else if (!sysprops_parse_int(text, len, &number))
		return -SYSPROPS_E_TYPE;
	*value = number;
	return 0;
}

static int get_unsigned(const char *name, bool (*parse)(const char *, size_t, __u64 *),
			uint64_t *value)
{
	char text[TEXT_SIZE];
	int len = get_text(name, text);
	__u64 number;

	if (len < 0)
		return len;
	if (!parse(text, len, &number))
		return -SYSPROPS_E_TYPE;
	*value = number;
	return 0;
}

static bool parse_uint(const char *text, size_t len, __u64 *number)
{
	return parse_few_digits(text, (int)len, number) || sysprops_parse_uint(text, len, number);
}

int sysprops_get_uint(const char *name, uint64_t *value)
{
	return get_unsigned(name, parse_uint, value);
}

int sysprops_get_size(const char *name, uint64_t *value)
{
	return get_unsigned(name, sysprops_parse_size, value);
}

static int convert_double(const char *text, double *value)
{
	locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	double number;

	if (!c_locale)
		return -ENOMEM;
	number = strtod_l(text, NULL, c_locale);
	freelocale(c_locale);

	if (isinf(number))
		return -SYSPROPS_E_TYPE;
	*value = number;
	return 0;
}

int sysprops_get_double(const char *name, double *value)
{
	int saved_errno = errno;
	char text[TEXT_SIZE];
	int result = get_text(name, text);

	if (result < 0)
		return result;
	result = sysprops_is_double(text, result) ? convert_double(text, value) : -SYSPROPS_E_TYPE;
	errno = saved_errno;
	return result;
}
