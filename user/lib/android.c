// SPDX-License-Identifier: MIT
/* <sys/system_properties.h>, on the native calls. */
#include <common/syntax.h>
#include <errno.h>
#include <sys/system_properties.h>
#include <time.h>

#include "android_info.h"

#define NO_SERIAL UINT32_MAX
#define NS_PER_MS 1000000

/* Programs compare against this text, so it is Android's own. */
static const char long_value_notice[] = "Must use __system_property_read_callback() to read";

/* Old programs link against it. It is null on Android too. */
void *__system_property_area__;

/* The handle caches where the value lies, which the caller's const does not speak of. */
static struct sysprops_handle *handle_of(const prop_info *info)
{
	return (struct sysprops_handle *)&info->handle;
}

static int apply(const char *name, const char *value, uint32_t flags)
{
	struct sysprops_change change = { .name = name, .value = value, .flags = flags };
	int error;

	if (strlen(value) >= PROP_VALUE_MAX &&
	    !sysprops_has_prefix(name, strlen(name), SYSPROPS_RO_PREFIX))
		return -1;

	error = sysprops_apply(&change, NULL);
	if (error == -SYSPROPS_E_NO_DEVICE || error == -SYSPROPS_E_VERSION)
		errno = -error;
	return error ? -1 : 0;
}

int __system_property_set(const char *name, const char *value)
{
	return name ? apply(name, value ? value : "", 0) : -1;
}

static bool terminate(char *buffer, size_t size, const char *text, size_t len)
{
	if (len >= size || memchr(text, '\0', len))
		return false;
	memcpy(buffer, text, len);
	buffer[len] = '\0';
	return true;
}

int __system_property_add(const char *name, unsigned int name_len, const char *value,
			  unsigned int value_len)
{
	char whole_name[SYSPROPS_NAME_MAX + 1], whole_value[SYSPROPS_VALUE_SIZE];

	if (!terminate(whole_name, sizeof(whole_name), name, name_len) ||
	    !terminate(whole_value, sizeof(whole_value), value, value_len))
		return -1;
	return apply(whole_name, whole_value, SYSPROPS_CHANGE_IF_UNSET);
}

int __system_property_update(prop_info *info, const char *value, unsigned int value_len)
{
	char whole_value[PROP_VALUE_MAX];

	if (!terminate(whole_value, sizeof(whole_value), value, value_len))
		return -1;
	return apply(info->name, whole_value, 0);
}

const prop_info *__system_property_find(const char *name)
{
	uint64_t serial;

	if (!name || sysprops_serial(name, &serial))
		return NULL;
	return sysprops_intern(name, strlen(name));
}

/* Turns the result of a native read of PROP_VALUE_MAX bytes into Android's. */
static int finish_short_read(int len, char *value)
{
	if (len != -SYSPROPS_E_BUFFER)
		return len < 0 ? 0 : len;
	memcpy(value, long_value_notice, sizeof(long_value_notice));
	return sizeof(long_value_notice) - 1;
}

int __system_property_get(const char *name, char *value)
{
	return finish_short_read(sysprops_get(name ? name : "", value, PROP_VALUE_MAX, NULL),
				 value);
}

int __system_property_read(const prop_info *info, char *name, char *value)
{
	if (name)
		terminate(name, PROP_NAME_MAX, info->name, strnlen(info->name, PROP_NAME_MAX - 1));
	return finish_short_read(sysprops_read(handle_of(info), value, PROP_VALUE_MAX, NULL),
				 value);
}

void __system_property_read_callback(const prop_info *info,
				     void (*callback)(void *cookie, const char *name,
						      const char *value, uint32_t serial),
				     void *cookie)
{
	char value[SYSPROPS_VALUE_SIZE];
	uint64_t serial;

	if (sysprops_read(handle_of(info), value, sizeof(value), &serial) < 0)
		serial = 0;
	callback(cookie, info->name, value, (uint32_t)serial);
}

uint32_t __system_property_serial(const prop_info *info)
{
	uint64_t serial;
	char none;
	int len = sysprops_read(handle_of(info), &none, sizeof(none), &serial);

	return len >= 0 || len == -SYSPROPS_E_BUFFER ? (uint32_t)serial : 0;
}

uint32_t __system_property_area_serial(void)
{
	uint64_t serial;

	return sysprops_serial(NULL, &serial) ? NO_SERIAL : (uint32_t)serial;
}

struct walk {
	void (*callback)(const prop_info *info, void *cookie);
	void *cookie;
};

static int visit_each(const struct sysprops_property *property, void *cookie)
{
	const prop_info *info = sysprops_intern(property->name, property->name_len);
	const struct walk *walk = cookie;

	if (!info)
		return -ENOMEM;
	walk->callback(info, walk->cookie);
	return 0;
}

int __system_property_foreach(void (*callback)(const prop_info *info, void *cookie), void *cookie)
{
	struct walk walk = { callback, cookie };

	return sysprops_foreach(visit_each, &walk) ? -1 : 0;
}

struct countdown {
	unsigned int left;
	const prop_info *found;
};

static int visit_nth(const struct sysprops_property *property, void *cookie)
{
	struct countdown *countdown = cookie;

	if (countdown->left--)
		return 0;
	countdown->found = sysprops_intern(property->name, property->name_len);
	return 1;
}

const prop_info *__system_property_find_nth(unsigned int n)
{
	struct countdown countdown = { n, NULL };

	sysprops_foreach(visit_nth, &countdown);
	return countdown.found;
}

/* Rounds up, so that a wait is never cut short. */
static int64_t to_milliseconds(const struct timespec *timeout)
{
	int64_t ms;

	if (!timeout)
		return SYSPROPS_FOREVER;
	if (timeout->tv_sec < 0 || timeout->tv_nsec < 0)
		return 0;
	if (__builtin_mul_overflow(timeout->tv_sec, 1000, &ms) ||
	    __builtin_add_overflow(
		    ms, timeout->tv_nsec / NS_PER_MS + !!(timeout->tv_nsec % NS_PER_MS), &ms))
		return SYSPROPS_FOREVER;
	return ms;
}

bool __system_property_wait(const prop_info *info, uint32_t old_serial, uint32_t *new_serial,
			    const struct timespec *timeout)
{
	const char *name = info ? info->name : NULL;
	uint64_t serial;
	int error = sysprops_serial(name, &serial);

	if (error && error != -SYSPROPS_E_UNSET)
		return false;
	/* The caller has only the low half, so wait from the whole serial that it matches. */
	if ((uint32_t)serial == old_serial &&
	    sysprops_wait(name, &serial, to_milliseconds(timeout)))
		return false;
	if (new_serial)
		*new_serial = (uint32_t)serial;
	return true;
}

uint32_t __system_property_wait_any(uint32_t old_serial)
{
	uint32_t serial;

	return __system_property_wait(NULL, old_serial, &serial, NULL) ? serial : NO_SERIAL;
}

int __system_properties_init(void)
{
	return sysprops_remap() ? -1 : 0;
}

int __system_properties_zygote_reload(void)
{
	return __system_properties_init();
}

int __system_property_area_init(void)
{
	return -1;
}

int __system_property_set_filename(const char *path)
{
	(void)path;
	return -1;
}
