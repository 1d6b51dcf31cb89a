// SPDX-License-Identifier: MIT
/* <cutils/properties.h>. */
#include <cutils/properties.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sysprops.h>

int property_get(const char *key, char *value, const char *default_value)
{
	size_t len = __system_property_get(key, value);

	if (!len && default_value) {
		len = strnlen(default_value, PROPERTY_VALUE_MAX - 1);
		memmove(value, default_value, len);
		value[len] = '\0';
	}
	return (int)len;
}

int8_t property_get_bool(const char *key, int8_t default_value)
{
	bool value;

	if (!key || sysprops_get_bool(key, &value))
		return default_value;
	return value ? 1 : 0;
}

/* Looser than sysprops_get_int(): it takes octal, leading space and trailing text. */
static int64_t get_number(const char *key, int64_t min, int64_t max, int64_t default_value)
{
	char value[PROPERTY_VALUE_MAX], *end;
	int saved_errno = errno;
	long long number;

	__system_property_get(key, value);
	errno = 0;
	number = strtoll(value, &end, 0);
	if (errno || end == value || number < min || number > max)
		number = default_value;
	errno = saved_errno;
	return number;
}

int64_t property_get_int64(const char *key, int64_t default_value)
{
	return get_number(key, INT64_MIN, INT64_MAX, default_value);
}

int32_t property_get_int32(const char *key, int32_t default_value)
{
	return (int32_t)get_number(key, INT32_MIN, INT32_MAX, default_value);
}

int property_set(const char *key, const char *value)
{
	return __system_property_set(key, value);
}

struct walk {
	void (*callback)(const char *key, const char *value, void *cookie);
	void *cookie;
};

static int visit(const struct sysprops_property *property, void *cookie)
{
	const struct walk *walk = cookie;

	walk->callback(property->name, property->value, walk->cookie);
	return 0;
}

int property_list(void (*callback)(const char *key, const char *value, void *cookie), void *cookie)
{
	struct walk walk = { callback, cookie };

	return sysprops_foreach(visit, &walk) ? -1 : 0;
}
