/* SPDX-License-Identifier: MIT */
/* A hash map from strings, which it copies, to pointers. A zeroed map is empty. */
#ifndef SYSPROPS_UTIL_MAP_H
#define SYSPROPS_UTIL_MAP_H

#include <stddef.h>
#include <stdint.h>

struct map_entry {
	struct map_entry *next;
	void *value;
	uint32_t hash;
	char key[];
};

struct map {
	struct map_entry **buckets;
	size_t bucket_count;
	size_t count;
	uint64_t hash_key;
};

/* Returns the value, or NULL. */
void *map_get(const struct map *map, const char *key);
/* Returns the entry, added with a NULL value if it is new. It stays where it is until removed. */
struct map_entry *map_entry(struct map *map, const char *key);
/* Returns the value that was replaced, or NULL. */
void *map_put(struct map *map, const char *key, void *value);
/* Returns the value that was removed, or NULL. */
void *map_remove(struct map *map, const char *key);
/* @free_value may be NULL. */
void map_free(struct map *map, void (*free_value)(void *value));

/* Returns the entry after @entry, or with NULL the first, in no set order. */
struct map_entry *map_next(const struct map *map, const struct map_entry *entry);

/* Declares @entry. The map must not change meanwhile. */
#define map_for_each(entry, map) \
	for (struct map_entry *entry = map_next(map, NULL); (entry); (entry) = map_next(map, entry))

#endif /* SYSPROPS_UTIL_MAP_H */
