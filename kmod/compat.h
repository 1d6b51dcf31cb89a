/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernels, as probes.c finds them, and between processors. */
#ifndef _SYSPROPS_COMPAT_H
#define _SYSPROPS_COMPAT_H

#include <linux/freezer.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/rbtree.h>
#include <linux/security.h>
#include <linux/shm.h>
#include <linux/version.h>
#ifdef CONFIG_ARM
#include <asm/cachetype.h>
#endif

#include "probed.h"

#if KERNEL_VERSION(5, 10, 0) > LINUX_VERSION_CODE
#error "sysprops needs Linux 5.10 or later"
#endif

#if defined(CONFIG_GENERIC_ATOMIC64) || !defined(CONFIG_MMU)
#error "sysprops needs an MMU, and 64-bit stores that userspace sees whole"
#endif

/* Keeps CONFIG_INIT_STACK_ALL_ZERO from clearing a buffer. */
#ifndef __uninitialized
#if __has_attribute(__uninitialized__)
#define __uninitialized __attribute__((__uninitialized__))
#else
#define __uninitialized
#endif
#endif

#ifndef HAVE_RB_FIND
static __always_inline struct rb_node *rb_find(const void *key, const struct rb_root *tree,
					       int (*compare)(const void *, const struct rb_node *))
{
	struct rb_node *node = tree->rb_node;
	int order;

	while (node && (order = compare(key, node)))
		node = order < 0 ? node->rb_left : node->rb_right;
	return node;
}
#endif

#ifndef HAVE_RB_ADD
static __always_inline void rb_add(struct rb_node *node, struct rb_root *tree,
				   bool (*before)(struct rb_node *, const struct rb_node *))
{
	struct rb_node **place = &tree->rb_node;
	struct rb_node *above = NULL;

	for (; *place; place = before(node, above) ? &above->rb_left : &above->rb_right)
		above = *place;
	rb_link_node(node, above, place);
	rb_insert_color(node, tree);
}
#endif

/* A sleep that does not hold up a suspend. Set the task's state to SYSPROPS_KILLABLE first. */
#ifdef TASK_FREEZABLE
#define SYSPROPS_KILLABLE (TASK_KILLABLE | TASK_FREEZABLE)
#define sysprops_schedule_timeout schedule_timeout
#else
#define SYSPROPS_KILLABLE TASK_KILLABLE
#define sysprops_schedule_timeout freezable_schedule_timeout
#endif

/* Without a lock of their own, a peer's credentials change under the socket's state lock. */
#ifdef HAVE_SK_PEER_LOCK
#define sysprops_peer_lock(sk) (&(sk)->sk_peer_lock)
#else
#include <net/af_unix.h>
#define sysprops_peer_lock(sk) (&unix_sk(sk)->lock)
#endif

/* Memory */

#ifndef HAVE_FAULT_IN_WRITEABLE
static inline size_t fault_in_writeable(char __user *to, size_t size)
{
	return !access_ok(to, size) || fault_in_pages_writeable(to, size) ? size : 0;
}
#endif

#ifndef HAVE_VM_FLAGS_MOD
static inline void vm_flags_mod(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#endif

/* For ->open() in fork(). Kernels without zap_vma_ptes() have copied no page by then. */
static inline void sysprops_zap_inherited_pages(struct vm_area_struct *vma)
{
#ifdef HAVE_ZAP_VMA_PTES
	zap_vma_ptes(vma, vma->vm_start, vma->vm_end - vma->vm_start);
#endif
}

/* The flags for shmem_file_setup(), which are no integer in Linux 7. */
#ifdef mk_vma_flags
#define SYSPROPS_NO_RESERVE mk_vma_flags(VMA_NORESERVE_BIT)
#else
#define SYSPROPS_NO_RESERVE VM_NORESERVE
#endif

/* Gets the address of the byte that faulted. Fails where a handler is told only the page's. */
static inline bool sysprops_fault_address(const struct vm_fault *vmf, unsigned long *address)
{
#if defined(HAVE_REAL_ADDRESS) && !defined(CONFIG_ARM) && !defined(CONFIG_S390)
	*address = vmf->real_address;
	return true;
#else
	return false;
#endif
}

/*
 * unmap_mapping_range() misses a mapping that munmap() has just unlinked, so
 * munmap() must flush the TLB before it unlinks. Some kernels flush afterwards
 * (CVE-2022-39188), and their headers do not show whether that was mended.
 */
#if defined(HAVE_EARLY_TLB_FLUSH)
static inline void sysprops_flush_stale_tlbs(void)
{
}
#elif defined(CONFIG_X86)
#include <asm/tlbflush.h>

static inline void sysprops_flush_this_tlb(void *unused)
{
	__flush_tlb_all();
}

static inline void sysprops_flush_stale_tlbs(void)
{
	on_each_cpu(sysprops_flush_this_tlb, NULL, true);
}
#else
#error "on this processor, sysprops needs the TLB flush for PFN mappings of Linux 5.19"
#endif

/* Whether a reader's view of a page could lag behind the module's. Linux 6.9 has a call for it. */
static inline bool sysprops_cache_aliases(void)
{
#ifdef CONFIG_ARM
	return cache_is_vivt() || cache_is_vipt_aliasing();
#else
	return SHMLBA > PAGE_SIZE;
#endif
}

/* Security modules */

static inline int sysprops_inode_permission(struct inode *inode, int mask)
{
#if defined(HAVE_MNT_IDMAP)
	return inode_permission(&nop_mnt_idmap, inode, mask);
#elif defined(HAVE_MNT_USERNS)
	return inode_permission(&init_user_ns, inode, mask);
#else
	return inode_permission(inode, mask);
#endif
}

/* Returns 0 where there is no single number for the current task's domain. */
static inline u32 sysprops_current_secid(void)
{
	u32 secid = 0;

#ifdef HAVE_CRED_GETSECID
	security_cred_getsecid(current_cred(), &secid);
#endif
	return secid;
}

#if defined(HAVE_SECCTX_AS_LSM_CONTEXT)
#define sysprops_secctx lsm_context
#elif defined(HAVE_SECCTX_AS_LSMCONTEXT)
#define sysprops_secctx lsmcontext
#endif

#if defined(HAVE_NOTIFYSECCTX) && (defined(HAVE_SECCTX_AS_STRING) || defined(sysprops_secctx))
#define SYSPROPS_CAN_ASK_SELINUX true

static inline int sysprops_set_label(struct inode *inode, const char *context)
{
	return security_inode_notifysecctx(inode, (void *)context, strlen(context));
}

/* Reads an inode's label, only to see whether that works. */
static inline int sysprops_try_get_label(struct inode *inode)
{
#ifdef HAVE_SECCTX_AS_STRING
	void *context = NULL;
	u32 len = 0;
	int err = security_inode_getsecctx(inode, &context, &len);

	if (!err)
		security_release_secctx(context, len);
#else
	struct sysprops_secctx context = {};
	int err = security_inode_getsecctx(inode, &context);

	if (err >= 0)
		security_release_secctx(&context);
#endif
	return min(err, 0);
}
#else
#define SYSPROPS_CAN_ASK_SELINUX false

static inline int sysprops_set_label(struct inode *inode, const char *context)
{
	return -EOPNOTSUPP;
}

static inline int sysprops_try_get_label(struct inode *inode)
{
	return -EOPNOTSUPP;
}
#endif

#endif /* _SYSPROPS_COMPAT_H */
