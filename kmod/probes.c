// SPDX-License-Identifier: GPL-2.0
/*
 * Vendors backport, so a kernel's version does not tell what its headers have.
 * probe.sh compiles this file once for each PROBE_NAME, and defines HAVE_NAME
 * for compat.h where that succeeds. None of it is linked.
 */

#include <linux/build_bug.h>
#include <linux/stddef.h>

#define HAS_TYPE(function, type) static_assert(__same_type(function, type))
#define HAS_FUNCTION(function) static_assert(__same_type(function, function))
#define HAS_MEMBER(type, member) static_assert(offsetof(type, member) >= 0)

#ifdef PROBE_MNT_IDMAP
#include <linux/fs.h>
HAS_TYPE(inode_permission, int(struct mnt_idmap *, struct inode *, int));
#endif

#ifdef PROBE_MNT_USERNS
#include <linux/fs.h>
HAS_TYPE(inode_permission, int(struct user_namespace *, struct inode *, int));
#endif

#ifdef PROBE_RB_FIND
#include <linux/rbtree.h>
HAS_FUNCTION(rb_find);
#endif

#ifdef PROBE_RB_ADD
#include <linux/rbtree.h>
HAS_FUNCTION(rb_add);
#endif

#ifdef PROBE_FAULT_IN_WRITEABLE
#include <linux/pagemap.h>
HAS_FUNCTION(fault_in_writeable);
#endif

#ifdef PROBE_VM_FLAGS_MOD
#include <linux/mm.h>
HAS_FUNCTION(vm_flags_mod);
#endif

#ifdef PROBE_ZAP_VMA_PTES
#include <linux/mm.h>
HAS_FUNCTION(zap_vma_ptes);
#endif

#ifdef PROBE_REAL_ADDRESS
#include <linux/mm.h>
HAS_MEMBER(struct vm_fault, real_address);
#endif

#ifdef PROBE_SK_PEER_LOCK
#include <net/sock.h>
HAS_MEMBER(struct sock, sk_peer_lock);
#endif

/* munmap() flushes the TLB for PFN mappings before it unlinks them. */
#ifdef PROBE_EARLY_TLB_FLUSH
#include <linux/mm.h>
#include <asm/tlb.h>
#if defined(tlb_end_vma) || defined(CONFIG_MMU_GATHER_MERGE_VMAS) || \
	defined(CONFIG_MMU_GATHER_NO_RANGE)
static_assert(sizeof(((struct mmu_gather *)NULL)->vma_pfn + 0));
#endif
#endif

#ifdef PROBE_CRED_GETSECID
#include <linux/security.h>
HAS_TYPE(security_cred_getsecid, void(const struct cred *, u32 *));
#endif

#ifdef PROBE_NOTIFYSECCTX
#include <linux/security.h>
HAS_TYPE(security_inode_notifysecctx, int(struct inode *, void *, u32));
#endif

#ifdef PROBE_SECCTX_AS_STRING
#include <linux/security.h>
HAS_TYPE(security_inode_getsecctx, int(struct inode *, void **, u32 *));
HAS_TYPE(security_release_secctx, void(char *, u32));
#endif

#ifdef PROBE_SECCTX_AS_LSM_CONTEXT
#include <linux/security.h>
HAS_TYPE(security_inode_getsecctx, int(struct inode *, struct lsm_context *));
#endif

/* Ubuntu's patches for stacking security modules. */
#ifdef PROBE_SECCTX_AS_LSMCONTEXT
#include <linux/security.h>
HAS_TYPE(security_inode_getsecctx, int(struct inode *, struct lsmcontext *));
#endif

/* With no probe, this must compile. It also tells Kbuild which headers the answers depend on. */
#ifdef NO_PROBE
#include <linux/pagemap.h>
#include <linux/security.h>
#include <net/sock.h>
HAS_FUNCTION(inode_permission);
HAS_MEMBER(struct vm_fault, address);
HAS_TYPE(security_ismaclabel, int(const char *));
#endif
