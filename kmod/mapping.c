// SPDX-License-Identifier: GPL-2.0
/*
 * VM_PFNMAP keeps get_user_pages() away, and with it /proc/PID/mem, ptrace,
 * process_vm_*() and vmsplice(). So nobody writes through them, no process takes
 * a fault on another's behalf, and no reference outlives the right to read.
 */

#include <linux/cred.h>
#include <linux/mount.h>
#include <linux/fs_context.h>
#include <linux/pseudo_fs.h>
#include <linux/vmalloc.h>

#include "access.h"
#include "compat.h"
#include "mapping.h"
#include "store.h"

static struct vfsmount *inode_mount;
static struct page *denied_page;

static unsigned long pfn_of(const void *memory)
{
	return page_to_pfn(is_vmalloc_addr(memory) ? vmalloc_to_page(memory) :
						     virt_to_page(memory));
}

/* The kernel may be acting with borrowed credentials, as overlayfs does in write(). */
static int may_map(const struct sysprops_audience *audience, const struct vm_fault *vmf)
{
	unsigned long address;
	bool quiet =
		!sysprops_fault_address(vmf, &address) || address % 16 == SYSPROPS_QUIET_OFFSET;
	const struct cred *borrowed = override_creds(current_real_cred());
	int err = sysprops_may_read(audience, NULL, quiet ? SYSPROPS_NOAUDIT : SYSPROPS_AUDIT);

	revert_creds(borrowed);
	return err;
}

/* One decision covers a whole record, so that no reader gets a part of one. */
static vm_fault_t map_records(const struct sysprops_extent *extent, struct vm_fault *vmf,
			      bool denied)
{
	struct vm_area_struct *vma = vmf->vma;
	vm_fault_t result = VM_FAULT_NOPAGE;

	for (u32 at = 0; at < extent->size && result == VM_FAULT_NOPAGE; at += PAGE_SIZE) {
		pgoff_t page = ((extent->offset + at) >> PAGE_SHIFT) - vma->vm_pgoff;

		if (page < vma_pages(vma))
			result = vmf_insert_pfn(vma, vma->vm_start + (page << PAGE_SHIFT),
						denied ? page_to_pfn(denied_page) :
							 pfn_of(extent->memory + at));
	}
	return result;
}

static int leave_alone(pte_t *entry, unsigned long address, void *unused)
{
	return 0;
}

/* With these in place, vmf_insert_pfn() allocates nothing and can be called under the lock. */
static int make_page_tables(struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;
	/* The longest record goes this far to either side of one of its pages. */
	unsigned long reach = PAGE_ALIGN(SYSPROPS_VALUE_MAX);
	unsigned long start = vmf->address - min(reach, vmf->address - vma->vm_start);
	unsigned long end = vmf->address + min(reach + PAGE_SIZE, vma->vm_end - vmf->address);

	return apply_to_page_range(vma->vm_mm, start, end - start, leave_alone, NULL);
}

/*
 * The caller is judged with the lock dropped. If the page has another audience by
 * then, or rights were revoked, nothing is mapped and the fault comes again.
 */
static vm_fault_t judge_and_map(struct sysprops_store *store, struct sysprops_extent *extent,
				struct vm_fault *vmf) __must_hold(&store->lock)
{
	struct sysprops_audience audience = *extent->audience;
	unsigned int revocations = store->area.revocations;
	/* Half way through a revocation, a process may still have part of a long record. */
	bool must_wait = revocations % 2 && extent->size > PAGE_SIZE;
	vm_fault_t result = VM_FAULT_NOPAGE;
	int err;

	lockdep_assert_held(&store->lock);

	sysprops_rules_get(audience.rules);
	spin_unlock(&store->lock);
	if (must_wait)
		err = wait_event_killable(store->settled,
					  READ_ONCE(store->area.revocations) != revocations);
	else
		err = may_map(&audience, vmf);
	spin_lock(&store->lock);

	extent = sysprops_area_find(&store->area, vmf->pgoff << PAGE_SHIFT);
	if (err == -ENOMEM) {
		result = VM_FAULT_OOM;
	} else if (extent && sysprops_audience_equal(extent->audience, &audience) &&
		   store->area.revocations == revocations &&
		   !(revocations % 2 && extent->size > PAGE_SIZE)) {
		extent->mapped = true;
		result = map_records(extent, vmf, err);
	}
	sysprops_rules_put(audience.rules);
	return result;
}

/* A page goes in under the lock, so an unmap that follows a change of the area finds it. */
static vm_fault_t area_fault(struct vm_fault *vmf)
{
	struct sysprops_store *store = vmf->vma->vm_private_data;
	u32 offset = vmf->pgoff << PAGE_SHIFT;
	struct sysprops_extent *extent;
	vm_fault_t result;

	/* Only the process itself can be judged, and not a kernel thread that borrows its mm. */
	if (vmf->vma->vm_mm != current->mm || (current->flags & PF_KTHREAD))
		return VM_FAULT_SIGBUS;
	if (make_page_tables(vmf))
		return VM_FAULT_OOM;

	spin_lock(&store->lock);
	extent = sysprops_area_find(&store->area, offset);
	if (!extent) {
		sysprops_area_note_zero_page(&store->area, offset);
		result = vmf_insert_pfn(vmf->vma, vmf->address, page_to_pfn(ZERO_PAGE(0)));
	} else if (!extent->audience) {
		extent->mapped = true;
		result = vmf_insert_pfn(vmf->vma, vmf->address,
					pfn_of(extent->memory + offset - extent->offset));
	} else {
		result = judge_and_map(store, extent, vmf);
	}
	spin_unlock(&store->lock);
	return result;
}

/*
 * MADV_KEEPONFORK clears VM_WIPEONFORK. Depending on the kernel, fork() calls this
 * before or after it copies the pages, so both set the flag and drop the pages.
 */
static void area_open(struct vm_area_struct *vma)
{
	if (vma->vm_flags & VM_WIPEONFORK)
		return;
	vm_flags_mod(vma, VM_WIPEONFORK, 0);
	if (vma->vm_mm != current->mm)
		sysprops_zap_inherited_pages(vma);
}

static const struct vm_operations_struct area_vm_ops = {
	.open = area_open,
	.fault = area_fault,
};

int sysprops_mapping_mmap(struct sysprops_store *store, struct vm_area_struct *vma)
{
	const unsigned long area_pages = SYSPROPS_AREA_SIZE >> PAGE_SHIFT;

	if (vma->vm_flags & VM_WRITE)
		return -EACCES;
	if (vma->vm_pgoff > area_pages || vma_pages(vma) > area_pages - vma->vm_pgoff)
		return -EINVAL;

	/* VM_WIPEONFORK: a child, which may change domain, starts with no pages in. */
	vm_flags_mod(vma, VM_PFNMAP | VM_IO | VM_DONTEXPAND | VM_DONTDUMP | VM_WIPEONFORK,
		     VM_MAYWRITE);
	vma->vm_ops = &area_vm_ops;
	vma->vm_private_data = store;
	return 0;
}

static int init_inode_fs(struct fs_context *context)
{
	return init_pseudo(context, SYSPROPS_AREA_MAGIC) ? 0 : -ENOMEM;
}

/* With an owner, the module's own mount would keep it from being unloaded. */
static struct file_system_type inode_fs_type = {
	.name = "sysprops",
	.init_fs_context = init_inode_fs,
	.kill_sb = kill_anon_super,
};

struct inode *sysprops_mapping_new_inode(void)
{
	return alloc_anon_inode(inode_mount->mnt_sb);
}

int __init sysprops_mapping_init(void)
{
	if (sysprops_cache_aliases()) {
		pr_err("sysprops: this processor's data cache has aliases, which is not supported\n");
		return -ENODEV;
	}

	denied_page = alloc_page(GFP_KERNEL);
	if (!denied_page)
		return -ENOMEM;
	memset(page_address(denied_page), SYSPROPS_DENIED_BYTE, PAGE_SIZE);

	inode_mount = kern_mount(&inode_fs_type);
	if (IS_ERR(inode_mount))
		__free_page(denied_page);
	return PTR_ERR_OR_ZERO(inode_mount);
}

void sysprops_mapping_exit(void)
{
	kern_unmount(inode_mount);
	__free_page(denied_page);
}
