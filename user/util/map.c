// SPDX-License-Identifier: MIT
#include "util/map.h"

#include <linux/sysprops.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/alloc.h"

static uint32_t hash_of(const struct map *map, const char *key)
{
	return (uint32_t)sysprops_hash(map->hash_key, key, strlen(key));
}

static struct map_entry **bucket_of(const struct map *map, uint32_t hash)
{
	return &map->buckets[hash & (map->bucket_count - 1)];
}

/* Returns the link that points to @key's entry, or else the NULL that ends its bucket. */
static struct map_entry **find_link(const struct map *map, const char *key, uint32_t hash)
{
	struct map_entry **link = bucket_of(map, hash);

	while (*link && ((*link)->hash != hash || strcmp((*link)->key, key) != 0))
		link = &(*link)->next;
	return link;
}

/* The author of a file cannot foresee this key, and so cannot pick names that collide. */
static uint64_t pick_hash_key(const struct map *map)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return sysprops_hash_mix((uintptr_t)map ^ now.tv_nsec, 0x9e3779b97f4a7c15ull);
}

static void grow(struct map *map)
{
	struct map old = *map;

	if (!old.bucket_count)
		map->hash_key = pick_hash_key(map);
	map->bucket_count = old.bucket_count ? 2 * old.bucket_count : 16;
	map->buckets = (struct map_entry **)xcalloc(map->bucket_count, sizeof(struct map_entry *));

	for (size_t i = 0; i < old.bucket_count; i++) {
		for (struct map_entry *entry = old.buckets[i], *next; entry; entry = next) {
			next = entry->next;
			entry->next = *bucket_of(map, entry->hash);
			*bucket_of(map, entry->hash) = entry;
		}
	}
	free((void *)old.buckets);
}

void *map_get(const struct map *map, const char *key)
{
	const struct map_entry *entry = map->count ? *find_link(map, key, hash_of(map, key)) : NULL;

	return entry ? entry->value : NULL;
}

struct map_entry *map_entry(struct map *map, const char *key)
{
	size_t size = strlen(key) + 1;
	struct map_entry **link;
	uint32_t hash;

	if (map->count == map->bucket_count)
		grow(map);
	hash = hash_of(map, key);
	link = find_link(map, key, hash);
	if (!*link) {
		*link = xcalloc(1, sizeof(**link) + size);
		(*link)->hash = hash;
		memcpy((*link)->key, key, size);
		map->count++;
	}
	return *link;
}

void *map_put(struct map *map, const char *key, void *value)
{
	struct map_entry *entry = map_entry(map, key);
	void *old = entry->value;

	entry->value = value;
	return old;
}

void *map_remove(struct map *map, const char *key)
{
	struct map_entry **link, *entry;
	void *value;

	if (!map->count)
		return NULL;
	link = find_link(map, key, hash_of(map, key));
	entry = *link;
	if (!entry)
		return NULL;

	*link = entry->next;
	map->count--;
	value = entry->value;
	free(entry);
	return value;
}

struct map_entry *map_next(const struct map *map, const struct map_entry *entry)
{
	if (entry && entry->next)
		return entry->next;
	for (size_t i = entry ? bucket_of(map, entry->hash) - map->buckets + 1 : 0;
	     i < map->bucket_count; i++)
		if (map->buckets[i])
			return map->buckets[i];
	return NULL;
}

void map_free(struct map *map, void (*free_value)(void *value))
{
	for (struct map_entry *entry = map_next(map, NULL), *next; entry; entry = next) {
		next = map_next(map, entry);
		if (free_value)
			free_value(entry->value);
		free(entry);
	}
	free((void *)map->buckets);
	*map = (struct map){};
}
