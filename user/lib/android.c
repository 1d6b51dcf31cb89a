// SPDX-License-Identifier: MIT
/* <sys/system_properties.h>, on the native calls. */
#include <common/syntax.h>
#include <errno.h>
#include <sys/system_properties.h>
#include <time.h>

#include "android_info.h"
#include "android_notice.h"
#include "handle.h"

#define NO_SERIAL UINT32_MAX
#define NS_PER_MS 1000000

/* The most properties that a store has had room for. Later places are only slower. */
#define PLACES 98304

typedef void read_fn(void *cookie, const char *name, const char *value, uint32_t serial);

/* Old programs link against it. It is null on Android too. */
void *__system_property_area__;

/* What a listing last found at each place of the directory. Pages that it never uses cost nothing. */
static const prop_info *listed[PLACES];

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

/* Apart, as with reads, so that only a long value takes this much of the stack. */
static __attribute__((noinline)) int add_long(const char *name, const char *value, size_t len)
{
	char whole[SYSPROPS_VALUE_SIZE];

	if (!terminate(whole, sizeof(whole), value, len))
		return -1;
	return apply(name, whole, SYSPROPS_CHANGE_IF_UNSET);
}

int __system_property_add(const char *name, unsigned int name_len, const char *value,
			  unsigned int value_len)
{
	char whole_name[SYSPROPS_NAME_MAX + 1], whole_value[SYSPROPS_SHORT_SIZE];

	if (!terminate(whole_name, sizeof(whole_name), name, name_len))
		return -1;
	if (!terminate(whole_value, sizeof(whole_value), value, value_len))
		return value_len < sizeof(whole_value) ? -1 :
							 add_long(whole_name, value, value_len);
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
	memcpy(value, SYSPROPS_LONG_VALUE_NOTICE, sizeof(SYSPROPS_LONG_VALUE_NOTICE));
	return sizeof(SYSPROPS_LONG_VALUE_NOTICE) - 1;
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

/* Returns false, with no call made, if the value does not fit. */
static bool read_into(const prop_info *info, char *value, size_t size, read_fn *callback,
		      void *cookie)
{
	const struct sysprops_kept *kept = load_acquire(&info->kept);
	uint64_t serial;
	int len = sysprops_read(handle_of(info), value, size, &serial);

	if (len == -SYSPROPS_E_BUFFER)
		return false;
	if (len >= 0 && !info->read_only) {
		callback(cookie, info->name, value, (uint32_t)serial);
		return true;
	}
	if (len >= 0 && (!kept || kept->serial != serial))
		kept = sysprops_keep((prop_info *)info, value, len, serial);
	if (len >= 0 && kept)
		callback(cookie, info->name, kept->value, (uint32_t)serial);
	else
		callback(cookie, info->name, "", 0);
	return true;
}

static __attribute__((noinline)) void read_long(const prop_info *info, read_fn *callback,
						void *cookie)
{
	char value[SYSPROPS_VALUE_SIZE];

	read_into(info, value, sizeof(value), callback, cookie);
}

static __attribute__((noinline)) void read_afresh(const prop_info *info, read_fn *callback,
						  void *cookie)
{
	char value[SYSPROPS_SHORT_SIZE];

	if (!read_into(info, value, sizeof(value), callback, cookie))
		read_long(info, callback, cookie);
}

void __system_property_read_callback(const prop_info *info, read_fn *callback, void *cookie)
{
	const struct sysprops_kept *kept = load_acquire(&info->kept);
	struct sysprops_finding found;
	char value[PROP_VALUE_MAX];
	bool current = sysprops_recall(&info->handle, &found);
	uint64_t serial = SYSPROPS_STAMP_SERIAL(found.stamp);

	if (current && kept && kept->serial == serial)
		callback(cookie, info->name, kept->value, (uint32_t)serial);
	else if (current && !info->read_only &&
		 sysprops_copy_recalled(&found, value, sizeof(value)) >= 0)
		callback(cookie, info->name, value, (uint32_t)serial);
	else
		read_afresh(info, callback, cookie);
}

static __attribute__((noinline)) uint32_t look_up_serial(const prop_info *info)
{
	uint64_t serial;
	char none;
	int len = sysprops_read(handle_of(info), &none, sizeof(none), &serial);

	return len >= 0 || len == -SYSPROPS_E_BUFFER ? (uint32_t)serial : 0;
}

/* No later check is needed: wherever a stamp stands, it means that version of that property. */
uint32_t __system_property_serial(const prop_info *info)
{
	struct sysprops_finding found;

	if (sysprops_recall(&info->handle, &found))
		return (uint32_t)SYSPROPS_STAMP_SERIAL(found.stamp);
	return look_up_serial(info);
}

uint32_t __system_property_area_serial(void)
{
	uint64_t serial;

	return sysprops_serial(NULL, &serial) ? NO_SERIAL : (uint32_t)serial;
}

/* Returns 0, with NULL if there is nothing to read at @entry; or -ENOMEM. */
static __attribute__((noinline)) int look_up_place(const struct sysprops_area_header *area,
						   const __u32 *entry, const prop_info **result)
{
	char name[SYSPROPS_NAME_MAX + 1];
	struct sysprops_finding found;

	*result = NULL;
	if (!sysprops_name_at(area, entry, name, &found))
		return 0;
	*result = sysprops_intern(name, strlen(name));
	if (!*result)
		return -ENOMEM;
	sysprops_remember(handle_of(*result), found);
	return 0;
}

/* A property that has not changed since the last listing costs no copy and no search. */
static inline int find_at(const struct sysprops_area_header *area, const __u32 *directory,
			  size_t place, const prop_info **result)
{
	__u32 offset = load_acquire(&directory[place]);
	const struct sysprops_record *record = sysprops_at(area, offset);
	const prop_info *info = place < PLACES ? load_acquire(&listed[place]) : NULL;
	const prop_info *fresh;
	int error;

	if (likely(info && load(&info->handle.record) == record)) {
		sysprops_touch_quietly(record);
		*result = info;
		if (likely(load_acquire(&record->stamp) == KEPT_STAMP(load(&info->handle.stamp)) &&
			   load(&directory[place]) == offset))
			return 0;
	}
	error = look_up_place(area, &directory[place], &fresh);
	if (fresh && place < PLACES)
		__atomic_store_n(&listed[place], fresh, __ATOMIC_RELEASE);
	*result = fresh;
	return error;
}

int __system_property_foreach(void (*callback)(const prop_info *info, void *cookie), void *cookie)
{
	const struct sysprops_area_header *area;
	const __u32 *directory;
	const prop_info *info;

	if (sysprops_get_area(&area))
		return -1;
	directory = sysprops_at(area, area->directory);
	for (size_t place = 0, end = load_acquire(&area->directory_len); place < end; place++) {
		if (find_at(area, directory, place, &info))
			return -1;
		if (info)
			callback(info, cookie);
	}
	return 0;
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
