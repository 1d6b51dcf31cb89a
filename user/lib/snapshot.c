// SPDX-License-Identifier: MIT
/*
 * Reading several properties as of one moment.
 *
 * What was read is the store as of the area's serial at the start, unless a record
 * has a later serial, or a name is missing and there was a later delete. Beside a
 * busy writer that may never hold, so a watch then supplies what changed meanwhile.
 */

#include <errno.h>
#include <stdlib.h>

#include <common/base.h>

#include "area.h"

/* How often to read without a watch. A few names are quick to read again; a listing is not. */
#define GET_TRIES 16
#define LISTING_TRIES 2
#define WATCHED_TRIES 8
#define FIRST_QUEUE_SIZE (256u << 10)

/* A property, or with no value its delete. The name's memory holds the value too. */
struct versions {
	struct sysprops_property *items;
	size_t count;
	size_t capacity;
	const char *const *prefixes;
	size_t prefix_count;
	uint64_t newest;
};

static bool deleted_since(const struct sysprops_area_header *area, uint64_t serial)
{
	read_fence();
	return load(&area->delete_serial) > serial;
}

static bool is_wanted(const struct versions *versions, const struct sysprops_property *property)
{
	for (size_t i = 0; i < versions->prefix_count; i++)
		if (sysprops_has_prefix(property->name, property->name_len, versions->prefixes[i]))
			return true;
	return !versions->prefix_count;
}

static int keep(const struct sysprops_property *property, void *cookie)
{
	struct versions *versions = cookie;
	struct sysprops_property *copy;
	char *text;

	if (!is_wanted(versions, property))
		return 0;
	if (versions->count == versions->capacity) {
		size_t capacity = 2 * versions->capacity + 64;

		copy = realloc(versions->items, capacity * sizeof(*copy));
		if (!copy)
			return -ENOMEM;
		versions->items = copy;
		versions->capacity = capacity;
	}
	text = malloc(property->name_len + property->value_len + 2);
	if (!text)
		return -ENOMEM;

	copy = &versions->items[versions->count++];
	*copy = *property;
	copy->name = memcpy(text, property->name, property->name_len + 1);
	if (property->value)
		copy->value = memcpy(text + property->name_len + 1, property->value,
				     property->value_len + 1);
	if (property->serial > versions->newest)
		versions->newest = property->serial;
	return 0;
}

static void forget_all(struct versions *versions)
{
	while (versions->count)
		free((char *)versions->items[--versions->count].name);
	versions->newest = 0;
}

static int list_unwatched(const struct sysprops_area_header *area, struct versions *versions)
{
	uint64_t serial = load_acquire(&area->serial);
	int err = sysprops_foreach(keep, versions);

	return !err && (versions->newest > serial || deleted_since(area, serial)) ? -EAGAIN : err;
}

static int keep_events(struct sysprops_stream *watch, uint64_t last, struct versions *versions)
{
	struct sysprops_event event;
	int err;

	while (!(err = sysprops_stream_next(watch, &event, 0)) && event.serial <= last) {
		struct sysprops_property property = {
			.name = event.name,
			.name_len = strlen(event.name),
			.value = event.type == SYSPROPS_EVENT_SET ? event.value : NULL,
			.value_len = event.value_len,
			.serial = event.serial,
		};

		err = event.type == SYSPROPS_EVENT_OVERFLOW ? -EAGAIN : keep(&property, versions);
		if (err)
			return err;
	}
	return err == -SYSPROPS_E_TIMEOUT ? 0 : err;
}

static int list_watched(struct versions *versions, size_t queue_size)
{
	bool few = versions->prefix_count <= SYSPROPS_WATCH_PREFIXES_MAX;
	struct sysprops_status_args status;
	struct sysprops_stream *watch;
	int err;

	err = sysprops_watch(versions->prefixes, few ? versions->prefix_count : 0, queue_size,
			     &watch);
	if (!err)
		err = sysprops_foreach(keep, versions);
	/* Unlike the area's, this serial is never read in the middle of a transaction. */
	if (!err)
		err = sysprops_status(&status, sizeof(status));
	if (!err)
		err = keep_events(watch, status.serial, versions);
	sysprops_stream_close(watch);
	return err;
}

static int compare_versions(const void *left, const void *right)
{
	const struct sysprops_property *a = left, *b = right;
	int order = strcmp(a->name, b->name);

	return order ? order : (a->serial < b->serial) - (a->serial > b->serial);
}

static int visit_newest(struct versions *versions, sysprops_visit_fn *visit, void *cookie)
{
	const struct sysprops_property *items = versions->items;
	int result = 0;

	if (versions->count)
		qsort(versions->items, versions->count, sizeof(*items), compare_versions);
	for (size_t i = 0; i < versions->count && !result; i++)
		if (items[i].value && (!i || strcmp(items[i].name, items[i - 1].name) != 0))
			result = visit(&items[i], cookie);
	return result;
}

int sysprops_snapshot(const char *const *prefixes, size_t count, sysprops_visit_fn *visit,
		      void *cookie)
{
	struct versions versions = { .prefixes = prefixes, .prefix_count = count };
	const struct sysprops_area_header *area;
	size_t queue_size = FIRST_QUEUE_SIZE;
	int saved_errno = errno;
	int result = sysprops_get_area(&area) ?: -EAGAIN;

	for (int i = 0; i < LISTING_TRIES && result == -EAGAIN; i++) {
		forget_all(&versions);
		result = list_unwatched(area, &versions);
	}
	for (int i = 0; i < WATCHED_TRIES && result == -EAGAIN; i++) {
		forget_all(&versions);
		result = list_watched(&versions, queue_size);
		if (queue_size < SYSPROPS_WATCH_QUEUE_MAX)
			queue_size *= 4;
	}

	errno = saved_errno;
	if (!result)
		result = visit_newest(&versions, visit, cookie);
	forget_all(&versions);
	free(versions.items);
	return result;
}

struct list {
	char *buffer;
	size_t size;
	size_t needed;
};

static void append(struct list *list, const char *text, size_t len)
{
	if (list->needed + len < list->size)
		memcpy(list->buffer + list->needed, text, len + 1);
	list->needed += len + 1;
}

static int append_property(const struct sysprops_property *property, void *cookie)
{
	append(cookie, property->name, property->name_len);
	append(cookie, property->value, property->value_len);
	return 0;
}

int sysprops_list(const char *const *prefixes, size_t count, char *buffer, size_t size,
		  size_t *needed)
{
	struct list list = { buffer, size, 0 };
	int err = sysprops_snapshot(prefixes, count, append_property, &list);

	*needed = list.needed;
	return !err && list.needed > size ? -SYSPROPS_E_BUFFER : err;
}

/* Returns 0, -EAGAIN, or an error that concerns no one name. */
static int read_each(const struct sysprops_area_header *area, struct sysprops_reading *readings,
		     size_t count)
{
	uint64_t serial = load_acquire(&area->serial);
	bool missing = false, newer = false;

	for (struct sysprops_reading *one = readings; one < readings + count; one++) {
		struct sysprops_handle handle = SYSPROPS_HANDLE(one->name);

		one->result = sysprops_read(&handle, one->value, one->size, &one->serial);
		if (one->result == -SYSPROPS_E_NAME || one->result == -SYSPROPS_E_NAME_LONG)
			return one->result;
		missing |= one->result == -SYSPROPS_E_UNSET;
		newer |= one->serial > serial;
	}
	return newer || (missing && deleted_since(area, serial)) ? -EAGAIN : 0;
}

struct wanted {
	struct sysprops_reading *readings;
	size_t count;
};

static int fill_in(const struct sysprops_property *property, void *cookie)
{
	const struct wanted *wanted = cookie;

	for (size_t i = 0; i < wanted->count; i++) {
		struct sysprops_reading *one = &wanted->readings[i];

		if (strcmp(one->name, property->name) != 0)
			continue;
		one->serial = property->serial;
		one->result = -SYSPROPS_E_BUFFER;
		if (property->value_len < one->size) {
			memcpy(one->value, property->value, property->value_len + 1);
			one->result = (int)property->value_len;
		}
	}
	return 0;
}

static int read_from_snapshot(struct sysprops_reading *readings, size_t count)
{
	int saved_errno = errno;
	const char **names = calloc(count, sizeof(*names));
	int err = -ENOMEM;

	for (size_t i = 0; names && i < count; i++) {
		names[i] = readings[i].name;
		readings[i].serial = 0;
		if (readings[i].result != -SYSPROPS_E_POLICY)
			readings[i].result = -SYSPROPS_E_UNSET;
		if (readings[i].size)
			readings[i].value[0] = '\0';
	}
	if (names)
		err = sysprops_snapshot(names, count, fill_in, &(struct wanted){ readings, count });
	free((void *)names);
	errno = saved_errno;
	return err;
}

int sysprops_get_many(struct sysprops_reading *readings, size_t count)
{
	const struct sysprops_area_header *area;
	int err = sysprops_get_area(&area) ?: -EAGAIN;

	for (int i = 0; i < GET_TRIES && err == -EAGAIN; i++)
		err = read_each(area, readings, count);
	return err == -EAGAIN ? read_from_snapshot(readings, count) : err;
}
