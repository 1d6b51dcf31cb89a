// SPDX-License-Identifier: MIT
/* Reading values as booleans and numbers, by the grammar that the module enforces. */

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

int sysprops_get_bool(const char *name, bool *value)
{
	char text[TEXT_SIZE];
	int len = get_text(name, text);

	if (len < 0)
		return len;
	if (sysprops_is_one_of(text, len, "1 y yes on true"))
		*value = true;
	else if (sysprops_is_one_of(text, len, "0 n no off false"))
		*value = false;
	else
		return -SYSPROPS_E_TYPE;
	return 0;
}

int sysprops_get_int(const char *name, int64_t *value)
{
	char text[TEXT_SIZE];
	int len = get_text(name, text);
	__s64 number;

	if (len < 0)
		return len;
	if (!sysprops_parse_int(text, len, &number))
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

int sysprops_get_uint(const char *name, uint64_t *value)
{
	return get_unsigned(name, sysprops_parse_uint, value);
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
