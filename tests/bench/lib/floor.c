// SPDX-License-Identifier: MIT
/*
 * strlen, hash, compare, sequence check, copy. It has the library's hash and an
 * index as sparse, and its entries are packed tighter, with no labels between.
 */

#include "floor.h"

#define KEY 0x243f6a8885a308d3ull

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
static uint32_t mask;
static char *entries;

void floor_build(const struct workload *workload)
{
	size_t count = workload->names.count, used = 8;

	for (mask = 1; mask < 2 * count - 1;)
		mask = 2 * mask + 1;
	slots = xcalloc(mask + 1, sizeof(*slots));
	entries = xcalloc(count, 512);

	for (size_t i = 0; i < count; i++) {
		const char *name = workload->names.items[i], *value = workload->values.items[i];
		struct floor_entry *entry = (struct floor_entry *)(entries + used);
		uint64_t hash = sysprops_hash(KEY, name, strlen(name));
		uint32_t at = hash & mask;

		entry->name_len = strlen(name);
		entry->value_len = strlen(value);
		strcpy(stpcpy(entry->text, name) + 1, value);
		while (slots[at].offset)
			at = (at + 1) & mask;
		slots[at] = (struct slot){ hash >> 32, used };
		used += (sizeof(*entry) + entry->name_len + entry->value_len + 2 + 7) & ~7;
	}
}

static inline const struct floor_entry *find(const char *name)
{
	size_t len = strlen(name);
	uint64_t hash = sysprops_hash(KEY, name, len);

	for (uint32_t at = hash & mask; slots[at].offset; at = (at + 1) & mask) {
		const struct floor_entry *entry = (const void *)(entries + slots[at].offset);

		if (slots[at].tag == hash >> 32 && entry->name_len == len &&
		    !memcmp(entry->text, name, len))
			return entry;
	}
	return NULL;
}

static inline int copy(const struct floor_entry *entry, size_t from, char *to, size_t size)
{
	for (;;) {
		uint32_t sequence = __atomic_load_n(&entry->sequence, __ATOMIC_ACQUIRE);
		size_t len = entry->name_len + 1 + entry->value_len - from;

		if (len >= size)
			return -ERANGE;
		memcpy(to, entry->text + from, len + 1);
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
		if (!(sequence & 1) &&
		    __atomic_load_n(&entry->sequence, __ATOMIC_RELAXED) == sequence)
			return len;
	}
}

int floor_get(const char *name, char *value, size_t size)
{
	const struct floor_entry *entry = find(name);

	return entry ? copy(entry, entry->name_len + 1, value, size) : -ENOENT;
}

const struct floor_entry *floor_find(const char *name)
{
	return find(name);
}

int floor_read(const struct floor_entry *entry, char *value, size_t size)
{
	return copy(entry, entry->name_len + 1, value, size);
}

static inline int walk(sysprops_visit_fn *visit, void *cookie, bool copying)
{
	char text[SYSPROPS_NAME_MAX + 1 + SYSPROPS_VALUE_SIZE];
	int result = 0;

	for (uint32_t at = 0; at <= mask && !result; at++) {
		const struct floor_entry *entry = (const void *)(entries + slots[at].offset);
		struct sysprops_property property;

		if (!slots[at].offset)
			continue;
		if (copying)
			copy(entry, 0, text, sizeof(text));
		property.name = copying ? text : entry->text;
		property.name_len = entry->name_len;
		property.value = property.name + entry->name_len + 1;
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
