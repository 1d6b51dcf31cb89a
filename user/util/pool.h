/* SPDX-License-Identifier: MIT */
/*
 * Small records, found by a string and packed end to end. Where a file gives one for each line, they
 * take a third of the memory of a map. None moves or goes before the pool does. A zeroed pool is empty.
 */
#ifndef SYSPROPS_UTIL_POOL_H
#define SYSPROPS_UTIL_POOL_H

#include <stdint.h>

#include "util/array.h"

/* Ends a record's structure, whose other members are no wider than 32 bits. */
#define POOL_KEY(name)      \
	uint32_t pool_link; \
	char name[]

struct pool {
	struct {
		ARRAY_OF(char *);
	} blocks;
	size_t used; /* of the last block */
	uint32_t *buckets;
	size_t bucket_count;
	size_t count;
	uint64_t hash_key;
};

/* All of these return the pool's copy of a key, from which container_of() gives its record. */
char *pool_find(const struct pool *pool, const char *key);
/*
 * Adds a zeroed record, which hides any earlier one for @key. @offset is that of the key in it, and
 * @tail bytes follow the key's NUL.
 */
char *pool_add(struct pool *pool, const char *key, size_t offset, size_t tail);
/* For a pool of strings alone: adds @key unless it is there. */
const char *pool_intern(struct pool *pool, const char *key);
/* Returns the key after @key, or with NULL the first, in no set order. */
char *pool_next(const struct pool *pool, const char *key);

void pool_free(struct pool *pool);

/* Returns the record of @type whose @member is @key, or NULL. */
#define pool_get(pool, key, type, member)                         \
	({                                                        \
		char *found = pool_find(pool, key);               \
		found ? container_of(found, type, member) : NULL; \
	})
#define pool_put(pool, key, type, member, tail) \
	container_of(pool_add(pool, key, offsetof(type, member), tail), type, member)

/* Declares @key. The pool must not change meanwhile. */
#define pool_for_each(key, pool) \
	for (typeof(char *) key = pool_next(pool, NULL); (key); (key) = pool_next(pool, key))

#endif /* SYSPROPS_UTIL_POOL_H */
