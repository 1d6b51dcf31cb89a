// SPDX-License-Identifier: MIT
/*
 * strlen, hash, compare, sequence check, copy. It has every trick of the library's:
 * the hash, an index as sparse, the prefetch, copies of fixed size with no call,
 * handles that lead straight to the value, and a dense list to walk. Its entries are
 * packed tighter, with no labels between.
 */

#include "floor.h"

#define SHORT_VALUE 16
#define SHORT_TEXT 96

struct floor_entry {
	uint32_t sequence;
	uint16_t name_len;
	uint16_t value_len;
	char text[];
};

struct slot {
	uint32_t tag;
	uint32_t offset; /* 0 if empty */
};

static struct slot *slots;
static uint64_t key;
static uint32_t mask;
static char *entries;
static uint32_t *list, list_len;

void floor_build(const struct workload *workload, uint64_t hash_key)
{
	size_t count = workload->names.count, used = 8;

	key = hash_key;
	for (mask = 1; mask < 2 * count - 1;)
		mask = 2 * mask + 1;
	slots = xcalloc(mask + 1, sizeof(*slots));
	entries = xcalloc(count, 512);
	list = xcalloc(count, sizeof(*list));

	for (size_t i = 0; i < count; i++) {
		const char *name = workload->names.items[i], *value = workload->values.items[i];
		struct floor_entry *entry = (struct floor_entry *)(entries + used);
		uint64_t hash = sysprops_hash(key, name, strlen(name));
		uint32_t at = hash & mask;

		entry->name_len = strlen(name);
		entry->value_len = strlen(value);
		strcpy(entry->text, name);
		strcpy(entry->text + SYSPROPS_PADDED(entry->name_len), value);
		list[list_len++] = used;
		while (slots[at].offset)
			at = (at + 1) & mask;
		slots[at] = (struct slot){ hash >> 32, used };
		used += sizeof(*entry) + SYSPROPS_PADDED(entry->name_len) +
			SYSPROPS_PADDED(entry->value_len);
	}
}

static inline const struct floor_entry *find(const char *name)
{
	size_t len = strlen(name);
	uint64_t hash = sysprops_hash(key, name, len);

	for (uint32_t at = hash & mask; slots[at].offset; at = (at + 1) & mask) {
		const struct floor_entry *entry = (const void *)(entries + slots[at].offset);

		if (__builtin_expect(slots[at].tag != hash >> 32, 0))
			continue;
		__builtin_prefetch(entry->text + len + 8);
		if (entry->name_len == len && !memcmp(entry->text, name, len))
			return entry;
	}
	return NULL;
}

static inline uint32_t begin(const struct floor_entry *entry)
{
	return __atomic_load_n(&entry->sequence, __ATOMIC_ACQUIRE);
}

static inline bool held(const struct floor_entry *entry, uint32_t sequence)
{
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	return !(sequence & 1) && __atomic_load_n(&entry->sequence, __ATOMIC_RELAXED) == sequence;
}

static inline const char *value_in(const struct floor_entry *entry)
{
	return entry->text + SYSPROPS_PADDED(entry->name_len);
}

static __attribute__((noinline)) int copy_long(const struct floor_entry *entry, char *to,
					       size_t size)
{
	for (;;) {
		uint32_t sequence = begin(entry);
		size_t len = entry->value_len;

		if (len >= size)
			return -ERANGE;
		memcpy(to, value_in(entry), len + 1);
		if (held(entry, sequence))
			return len;
	}
}

static inline void copy_short(char *to, const char *from, size_t len)
{
	memcpy(to, from, 8);
	memcpy(to + (len & 8), from + (len & 8), 8);
}

static inline int copy(const struct floor_entry *entry, char *to, size_t size)
{
	uint32_t sequence = begin(entry);
	const char *from = value_in(entry);
	size_t len = entry->value_len;

	if (__builtin_expect(len >= SHORT_VALUE || size < SHORT_VALUE, 0))
		return copy_long(entry, to, size);
	copy_short(to, from, len);
	return __builtin_expect(held(entry, sequence), 1) ? (int)len : copy_long(entry, to, size);
}

int floor_get(const char *name, char *value, size_t size)
{
	const struct floor_entry *entry = find(name);

	return entry ? copy(entry, value, size) : -ENOENT;
}

struct floor_handle floor_find(const char *name)
{
	const struct floor_entry *entry = find(name);

	return (struct floor_handle){ entry, begin(entry), value_in(entry) - (const char *)entry,
				      entry->value_len };
}

static __attribute__((noinline)) int read_long(const struct floor_handle *handle, char *value,
					       size_t size)
{
	size_t len = handle->value_len;

	if (len >= size)
		return -ERANGE;
	memmove(value, (const char *)handle->entry + handle->value_at, len + 1);
	return held(handle->entry, handle->sequence) ? (int)len :
						       copy_long(handle->entry, value, size);
}

int floor_read(const struct floor_handle *handle, char *value, size_t size)
{
	const struct floor_entry *entry = handle->entry;
	size_t len = handle->value_len;

	if (__builtin_expect(len >= SHORT_VALUE || size < SHORT_VALUE, 0))
		return read_long(handle, value, size);
	copy_short(value, (const char *)entry + handle->value_at, len);
	return __builtin_expect(held(entry, handle->sequence), 1) ? (int)len :
								    copy_long(entry, value, size);
}

static inline void copy_text(const struct floor_entry *entry, char *to)
{
	uint32_t sequence;

	do {
		size_t size;

		sequence = begin(entry);
		size = SYSPROPS_PADDED(entry->name_len) + entry->value_len + 1;
		if (__builtin_expect(size <= SHORT_TEXT, 1))
			memcpy(to, entry->text, SHORT_TEXT);
		else
			memcpy(to, entry->text, size);
	} while (!held(entry, sequence));
}

static inline __attribute__((always_inline)) int walk(sysprops_visit_fn visit, void *cookie,
						      bool copying)
{
	char text[SYSPROPS_NAME_MAX + 1 + SYSPROPS_VALUE_SIZE];
	const uint32_t *end = list + list_len;
	const char *base = entries;
	int result = 0;

	for (const uint32_t *at = list; at < end && !result; at++) {
		const struct floor_entry *entry = (const void *)(base + *at);
		struct sysprops_property property;

		if (copying)
			copy_text(entry, text);
		property.name = copying ? text : entry->text;
		property.name_len = entry->name_len;
		property.value = property.name + SYSPROPS_PADDED(entry->name_len);
		property.value_len = entry->value_len;
		property.serial = entry->sequence;
		result = visit(&property, cookie);
	}
	return result;
}

int floor_foreach(sysprops_visit_fn *visit, void *cookie)
{
	return walk(visit, cookie, false);
}

int floor_foreach_copying(sysprops_visit_fn *visit, void *cookie)
{
	return walk(visit, cookie, true);
}
