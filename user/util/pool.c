// SPDX-License-Identifier: MIT
/* A link is a block's number and a key's offset in it. A link precedes each key, so 0 is none. */
#include "util/pool.h"

#include <linux/sysprops.h>
#include <string.h>
#include <time.h>

#define OFFSET_BITS 16
#define BLOCK_SIZE (1u << OFFSET_BITS)
#define LINK_SIZE sizeof(uint32_t)
#define RECORDS_PER_BUCKET 2

static char *key_at(const struct pool *pool, uint32_t link)
{
	return link ? pool->blocks.items[link >> OFFSET_BITS] + link % BLOCK_SIZE : NULL;
}

static uint32_t *link_of(const char *key)
{
	return (uint32_t *)(key - LINK_SIZE);
}

static uint32_t *bucket_of(const struct pool *pool, const char *key)
{
	return &pool->buckets[sysprops_hash(pool->hash_key, key, strlen(key)) &
			      (pool->bucket_count - 1)];
}

/* Returns the link that leads to @key, or else the 0 that ends its bucket. */
static uint32_t *find_link(const struct pool *pool, const char *key)
{
	uint32_t *link = bucket_of(pool, key);

	while (*link && strcmp(key_at(pool, *link), key) != 0)
		link = link_of(key_at(pool, *link));
	return link;
}

static void grow(struct pool *pool)
{
	struct pool old = *pool;
	struct timespec now;

	/* The author of a file cannot foresee this key, and so cannot pick names that collide. */
	clock_gettime(CLOCK_MONOTONIC, &now);
	pool->hash_key = sysprops_hash_mix((uintptr_t)pool ^ now.tv_nsec, 0x9e3779b97f4a7c15ull);
	pool->bucket_count = old.bucket_count ? 2 * old.bucket_count : 16;
	pool->buckets = xcalloc(pool->bucket_count, LINK_SIZE);

	for (size_t i = 0; i < old.bucket_count; i++) {
		for (uint32_t link = old.buckets[i], next; link; link = next) {
			const char *key = key_at(pool, link);
			uint32_t *bucket = bucket_of(pool, key);

			next = *link_of(key);
			*link_of(key) = *bucket;
			*bucket = link;
		}
	}
	free(old.buckets);
}

char *pool_find(const struct pool *pool, const char *key)
{
	return pool->count ? key_at(pool, *find_link(pool, key)) : NULL;
}

char *pool_add(struct pool *pool, const char *key, size_t offset, size_t tail)
{
	size_t key_size = strlen(key) + 1;
	size_t size = (offset + key_size + tail + LINK_SIZE - 1) / LINK_SIZE * LINK_SIZE;
	uint32_t *link;
	char *copy;

	if (pool->count == pool->bucket_count * RECORDS_PER_BUCKET)
		grow(pool);
	if (!pool->blocks.count || pool->used + size > BLOCK_SIZE) {
		*array_push(&pool->blocks) =
			xreallocarray(NULL, size > BLOCK_SIZE ? size : BLOCK_SIZE, 1);
		pool->used = 0;
	}
	copy = pool->blocks.items[pool->blocks.count - 1] + pool->used + offset;
	memset(copy - offset, 0, size);
	memcpy(copy, key, key_size);

	link = find_link(pool, key);
	if (*link)
		*link_of(copy) = *link_of(key_at(pool, *link));
	else
		pool->count++;
	*link = (pool->blocks.count - 1) << OFFSET_BITS | (pool->used + offset);
	pool->used += size;
	return copy;
}

const char *pool_intern(struct pool *pool, const char *key)
{
	return pool_find(pool, key) ?: pool_add(pool, key, LINK_SIZE, 0);
}

char *pool_next(const struct pool *pool, const char *key)
{
	uint32_t link = key ? *link_of(key) : 0;

	for (size_t i = key ? bucket_of(pool, key) - pool->buckets + 1 : 0;
	     !link && i < pool->bucket_count; i++)
		link = pool->buckets[i];
	return key_at(pool, link);
}

void pool_free(struct pool *pool)
{
	array_for_each(block, &pool->blocks)
		free(*block);
	free((void *)pool->blocks.items);
	free(pool->buckets);
	*pool = (struct pool){};
}
