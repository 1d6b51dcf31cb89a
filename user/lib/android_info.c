// SPDX-License-Identifier: MIT
/*
 * Callers keep a prop_info for ever and never free it, so it cannot point into
 * the area, whose space is reused. The table only grows and takes no lock, and
 * its memory comes from mmap(), because malloc() is unsafe in a signal handler.
 */
#include "android_info.h"

#include <common/syntax.h>
#include <errno.h>
#include <stdalign.h>
#include <string.h>
#include <sys/mman.h>

#define BUCKETS 8192
#define CHUNK_SIZE (256u << 10)

struct chunk {
	size_t used;

	alignas(struct prop_info) char bytes[];
};

static struct prop_info *buckets[BUCKETS];
static struct chunk *newest_chunk;

static bool add_chunk(struct chunk *full)
{
	int saved_errno = errno;
	struct chunk *chunk =
		mmap(NULL, CHUNK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	errno = saved_errno;
	if (chunk == MAP_FAILED)
		return false;
	if (!__atomic_compare_exchange_n(&newest_chunk, &full, chunk, false, __ATOMIC_RELEASE,
					 __ATOMIC_RELAXED))
		munmap(chunk, CHUNK_SIZE);
	return true;
}

/* The memory is zeroed. */
static void *allocate(size_t wanted)
{
	size_t size = (wanted + alignof(struct prop_info) - 1) & -alignof(struct prop_info);
	struct chunk *chunk;
	size_t offset;

	for (;;) {
		chunk = __atomic_load_n(&newest_chunk, __ATOMIC_ACQUIRE);
		if (chunk) {
			offset = __atomic_fetch_add(&chunk->used, size, __ATOMIC_RELAXED);
			if (offset <= CHUNK_SIZE - sizeof(*chunk) - size)
				return chunk->bytes + offset;
		}
		if (!add_chunk(chunk))
			return NULL;
	}
}

static struct prop_info *make_info(const char *name, size_t len)
{
	struct prop_info *info = allocate(sizeof(*info) + len + 1);

	if (!info)
		return NULL;
	info->handle.name = memcpy(info->name, name, len + 1);
	info->read_only = sysprops_has_prefix(name, len, SYSPROPS_RO_PREFIX);
	return info;
}

/* Threads that race make a copy each, and any of them will do. */
const struct sysprops_kept *sysprops_keep(struct prop_info *info, const char *value, size_t len,
					  uint64_t serial)
{
	struct sysprops_kept *kept = allocate(sizeof(*kept) + len + 1);

	if (!kept)
		return NULL;
	kept->serial = serial;
	memcpy(kept->value, value, len);
	__atomic_store_n(&info->kept, kept, __ATOMIC_RELEASE);
	return kept;
}

struct prop_info *sysprops_intern(const char *name, size_t len)
{
	/* An address makes the key differ between processes, so names cannot be made to collide. */
	__u64 key = (uintptr_t)buckets * 0x9e3779b97f4a7c15ull;
	struct prop_info **bucket = &buckets[sysprops_hash(key, name, len) % BUCKETS];
	struct prop_info *first = __atomic_load_n(bucket, __ATOMIC_ACQUIRE);
	struct prop_info *fresh = NULL;

	do {
		for (struct prop_info *info = first; info; info = info->next)
			if (!strcmp(info->name, name))
				return info;
		if (!fresh)
			fresh = make_info(name, len);
		if (!fresh)
			return NULL;
		fresh->next = first;
	} while (!__atomic_compare_exchange_n(bucket, &first, fresh, false, __ATOMIC_RELEASE,
					      __ATOMIC_ACQUIRE));
	return fresh;
}
