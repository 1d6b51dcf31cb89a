// SPDX-License-Identifier: MIT
/*
 * The flat table of Android 4.3 and older. All its readers copy a value under its serial, so ro.*
 * is updated in place too.
 */
#include <string.h>

#include "android/copy/area.h"

#define VERSION 0x45434f76
#define NAME_LEN_SHIFT 24
#define OFFSET_MASK 0xffffffu
/* As many as a store can hold. The rest of the file has room for their records. */
#define ENTRIES_MAX 98304
#define RECORDS_OFFSET (512u << 10)

struct record {
	char name[PROP_NAME_MAX];
	struct area_value value;
};

/* The backup takes the place of the first record. */
#define TABLE_SIZE (RECORDS_OFFSET + (1 + ENTRIES_MAX) * sizeof(struct record))

static uint32_t *entries_of(const struct area *area)
{
	return (uint32_t *)(area->header + 1);
}

static struct record *record_at(const struct area *area, uint32_t entry)
{
	return (struct record *)((char *)area->header + (entry & OFFSET_MASK));
}

/* A removed name keeps its entry with a length of 0, which no search matches. */
static bool is_live(const uint32_t *entry)
{
	return entry && *entry >> NAME_LEN_SHIFT;
}

static int adopt(struct area *area)
{
	int error = area_reserve(area, RECORDS_OFFSET, RECORDS_OFFSET + sizeof(struct record));

	if (error)
		return error;
	area->backup = (char *)record_at(area, RECORDS_OFFSET);
	for (uint32_t i = 0; i < area->header->count; i++) {
		uint32_t *entry = &entries_of(area)[i];
		struct record *record = record_at(area, *entry);

		area_value_mend(area, &record->value);
		/* The last is a double if the writer was killed in wipe(). */
		if (map_get(&area->names, record->name))
			area_store(&area->header->count, i);
		else
			map_put(&area->names, record->name, entry);
	}
	return 0;
}

static bool holds(struct area *area, const char *name, const char *value)
{
	const uint32_t *entry = map_get(&area->names, name);

	return is_live(entry) && area_value_is(&record_at(area, *entry)->value, value);
}

static int add(struct area *area, const char *name, const char *value)
{
	struct area_header *header = area->header;
	uint32_t *entry = &entries_of(area)[header->count];
	size_t entry_end = (char *)(entry + 1) - (char *)header, len = strlen(name);
	size_t offset = RECORDS_OFFSET + (1 + header->records) * sizeof(struct record);
	struct record *record;
	int error = area_reserve(area, offset, offset + sizeof(*record)) ?:
			    area_reserve(area, entry_end - sizeof(*entry), entry_end);

	if (error)
		return error;
	area_store(&header->records, header->records + 1);
	record = record_at(area, offset);
	memcpy(record->name, name, len + 1);
	area_value_init(&record->value, value);
	area_store(entry, len << NAME_LEN_SHIFT | offset);
	area_store(&header->count, header->count + 1);
	map_put(&area->names, name, entry);
	return 0;
}

static int put(struct area *area, const char *name, const char *value)
{
	uint32_t *entry = map_get(&area->names, name);

	if (!entry)
		return add(area, name, value);
	area_value_update(area, &record_at(area, *entry)->value, value);
	area_store(entry, strlen(name) << NAME_LEN_SHIFT | (*entry & OFFSET_MASK));
	return 0;
}

/* To move another entry into its place would hide that one from a search in progress. */
static bool remove_name(struct area *area, const char *name)
{
	uint32_t *entry = map_get(&area->names, name);

	if (!is_live(entry))
		return false;
	area_value_update(area, &record_at(area, *entry)->value, "");
	area_store(entry, *entry & OFFSET_MASK);
	return true;
}

static void wipe(struct area *area, uint32_t *entry)
{
	uint32_t *last = &entries_of(area)[area->header->count - 1];
	struct record *record = record_at(area, *entry);

	remove_name(area, record->name);
	map_remove(&area->names, record->name);
	memset(record->name, 0, sizeof(record->name));
	if (entry != last) {
		area_store(entry, *last);
		map_put(&area->names, record_at(area, *entry)->name, entry);
	}
	area_store(&area->header->count, area->header->count - 1);
}

static bool sweep(struct area *area, area_judge_fn *judge)
{
	bool changed = false;

	for (uint32_t i = area->header->count; i--;) {
		uint32_t *entry = &entries_of(area)[i];
		const char *name = record_at(area, *entry)->name;
		enum area_verdict verdict = *name ? judge(area, name) : AREA_WIPE;

		if (verdict == AREA_WIPE)
			wipe(area, entry);
		changed |=
			verdict == AREA_WIPE || (verdict == AREA_REMOVE && remove_name(area, name));
	}
	return changed;
}

const struct area_format table_format = {
	.version = VERSION,
	.size = TABLE_SIZE,
	.name_max = PROP_NAME_MAX - 1,
	.adopt = adopt,
	.holds = holds,
	.put = put,
	.remove = remove_name,
	.sweep = sweep,
};
