/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernel versions, and between processors. */
#ifndef _SYSPROPS_COMPAT_H
#define _SYSPROPS_COMPAT_H

#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/security.h>
#include <linux/shm.h>
#include <linux/version.h>
#ifdef CONFIG_ARM
#include <asm/cachetype.h>
#endif

#if KERNEL_VERSION(6, 1, 0) > LINUX_VERSION_CODE
#error "sysprops needs Linux 6.1 or later"
#endif

#if defined(CONFIG_GENERIC_ATOMIC64) || !defined(CONFIG_MMU)
#error "sysprops needs an MMU, and 64-bit stores that userspace sees whole"
#endif

#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define SYSPROPS_NO_IDMAP (&init_user_ns)

static inline void vm_flags_mod(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#else
#define SYSPROPS_NO_IDMAP (&nop_mnt_idmap)
#endif

/* The flags for shmem_file_setup(), which are no integer in Linux 7. */
#ifdef mk_vma_flags
#define SYSPROPS_NO_RESERVE mk_vma_flags(VMA_NORESERVE_BIT)
#else
#define SYSPROPS_NO_RESERVE VM_NORESERVE
#endif

/* Early 6.1 releases lack it. Keeps CONFIG_INIT_STACK_ALL_ZERO from clearing a buffer. */
#ifndef __uninitialized
#if __has_attribute(__uninitialized__)
#define __uninitialized __attribute__((__uninitialized__))
#else
#define __uninitialized
#endif
#endif

/* These give a fault handler the page's address, but not the byte's. */
#define SYSPROPS_FAULTS_ARE_EXACT (!IS_ENABLED(CONFIG_ARM) && !IS_ENABLED(CONFIG_S390))

/* Whether a reader's view of a page could lag behind the module's. Linux 6.9 has a call for it. */
static inline bool sysprops_cache_aliases(void)
{
#ifdef CONFIG_ARM
	return cache_is_vivt() || cache_is_vipt_aliasing();
#else
	return SHMLBA > PAGE_SIZE;
#endif
}

/* Gets the secid of the label that @inode really has. */
static inline int sysprops_inode_secid(struct inode *inode, u32 *secid)
{
#if KERNEL_VERSION(6, 14, 0) > LINUX_VERSION_CODE
	void *context;
	u32 len;
	int err = security_inode_getsecctx(inode, &context, &len);

	if (err)
		return err;
	err = security_secctx_to_secid(context, len, secid);
	security_release_secctx(context, len);
#else
	struct lsm_context context;
	int err = security_inode_getsecctx(inode, &context);

	if (err < 0)
		return err;
	err = security_secctx_to_secid(context.context, context.len, secid);
	security_release_secctx(&context);
#endif
	return err;
}

#endif /* _SYSPROPS_COMPAT_H */
