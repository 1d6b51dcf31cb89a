/* SPDX-License-Identifier: MIT */
/*
 * As much of the kernel as the module's area, heap, index, directory and table
 * need to run on the host, where memory is ordered and timed as it really is.
 * Access control and the kernel's own behaviour are tested only in the guest.
 */
#ifndef SYSPROPS_NATIVE_KERNEL_H
#define SYSPROPS_NATIVE_KERNEL_H

#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <linux/types.h>

#include "list.h"

typedef __u8 u8;
typedef __u32 u32;
typedef __u64 u64;
typedef __u64 atomic64_t;
typedef __s64 time64_t;
typedef uid_t kuid_t;

#define SZ_1K 0x400
#define SZ_64K 0x10000
#define SZ_256K 0x40000
#define SZ_1M 0x100000
#define SZ_2M 0x200000
#define U32_MAX UINT32_MAX

/* The largest in use, because the host's own may be any of them. */
#ifdef __x86_64__
#define PAGE_SHIFT 12
#else
#define PAGE_SHIFT 16
#endif
#define PAGE_SIZE (1UL << PAGE_SHIFT)
#define PAGE_ALIGN(size) (DIV_ROUND_UP(size, PAGE_SIZE) * PAGE_SIZE)

#undef __always_inline
#define __always_inline inline __attribute__((always_inline))

#define noinline __attribute__((__noinline__))

#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max_t(type, a, b) ((type)(a) > (type)(b) ? (type)(a) : (type)(b))
#define min_t(type, a, b) ((type)(a) < (type)(b) ? (type)(a) : (type)(b))
#define roundup_pow_of_two(n) ((n) > 1 ? 1UL << (64 - __builtin_clzll((n)-1)) : 1)
#define BUILD_BUG_ON(condition) _Static_assert(!(condition), #condition)
#define WARN_ON_ONCE(condition) ((condition) ? abort() : (void)0)

#define ERR_PTR(err) ((void *)(long)(err))
#define PTR_ERR(pointer) ((long)(pointer))
#define IS_ERR(pointer) ((unsigned long)(pointer) >= -4095UL)

/* Each is as weak as the kernel's. */
#define READ_ONCE(word) __atomic_load_n(&(word), __ATOMIC_RELAXED)
#define WRITE_ONCE(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELAXED)
/* Orders all that is earlier before this store. */
#define smp_store_release(word, value) __atomic_store_n(word, value, __ATOMIC_RELEASE)
#define atomic64_set_release smp_store_release
/* Orders earlier stores before later ones. */
#define smp_wmb() __atomic_thread_fence(__ATOMIC_RELEASE)

/* There is one writer, and nothing faults. */
typedef bool spinlock_t;

#define spin_lock(lock) (assert(!*(lock)), *(lock) = true)
#define spin_unlock(lock) (assert(*(lock)), *(lock) = false)
#define lockdep_assert_held(lock) assert(*(lock))
/* Where the worker lets other changes in. */
void cond_resched(void);

#define GFP_KERNEL 0
#define kzalloc(size, ...) native_calloc(1, size)
#define kvcalloc(count, size, ...) native_calloc(count, size)
#define kfree free
#define kvfree free

#define get_zeroed_page(...) vzalloc(PAGE_SIZE)
#define free_page(address) vfree((void *)(address))
#define is_vmalloc_addr(...) true
void *native_calloc(size_t count, size_t size);
void *vzalloc(size_t size);
void vfree(void *memory);
u64 get_random_u64(void);

/* A byte for each bit. */
#define DECLARE_BITMAP(name, bits) unsigned long name[(bits) / sizeof(long)]
#define bitmap_zalloc(bits, ...) calloc(1, bits)
#define bitmap_free free
#define bitmap_set(map, first, count) memset((char *)(map) + (first), 1, count)
#define bitmap_clear(map, first, count) memset((char *)(map) + (first), 0, count)
#define test_bit(bit, map) (((const char *)(map))[bit])
unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long start);
unsigned long bitmap_find_next_zero_area(const unsigned long *map, unsigned long size,
					 unsigned long start, unsigned int count,
					 unsigned long align_mask);

/* The one tree holds extents, so it is a table by page here, and adding to it maps them. */
struct rb_node {
	char unused;
};

struct rb_root {
	char unused;
};

struct rb_node *rb_find(const void *offset, const struct rb_root *tree,
			int (*compare)(const void *, const struct rb_node *));
void rb_add(struct rb_node *node, struct rb_root *tree,
	    bool (*before)(struct rb_node *, const struct rb_node *));
void rb_erase(struct rb_node *node, struct rb_root *tree);

struct inode {
	void *i_mapping;
};

void unmap_mapping_range(void *mapping, size_t offset, size_t size, bool even_copies);

/* In place of kmod/compat.h. */
#define _SYSPROPS_COMPAT_H
#define sysprops_flush_stale_tlbs() ((void)0)

#endif /* SYSPROPS_NATIVE_KERNEL_H */
