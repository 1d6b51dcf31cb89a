// SPDX-License-Identifier: GPL-2.0
/*
 * A module can neither register LSM hooks nor reach the access vector cache,
 * but it can ask about an inode. Documentation/architecture.md has the reasons.
 */

#include <linux/cred.h>
#include <linux/dcache.h>
#include <linux/file.h>
#include <linux/sched/mm.h>
#include <linux/shmem_fs.h>
#include <linux/xattr.h>

#include "compat.h"
#include "lsm.h"

static bool selinux_present __ro_after_init;
static bool policy_loaded;
static atomic_t policy_generation = ATOMIC_INIT(1);
/* Stands for no label. It is there to find out whether SELinux has a policy. */
static struct inode *blank_inode __ro_after_init;

static struct inode *new_tmpfs_inode(void)
{
	static struct lock_class_key inode_key;
	/* Not shmem_kernel_file_setup(), whose private inodes the LSM never judges. */
	struct file *file = shmem_file_setup("sysprops", 0, SYSPROPS_NO_RESERVE);
	struct inode *inode;

	/* To tmpfs an inode that it cannot allocate is ENOSPC, which here means a full store. */
	if (IS_ERR(file))
		return ERR_PTR(PTR_ERR(file) == -ENOSPC ? -ENOMEM : PTR_ERR(file));
	inode = file_inode(file);
	ihold(inode);
	fput(file);
	/* A page fault locks this inode, whereas other tmpfs inodes are locked around faults. */
	lockdep_set_class(&inode->i_rwsem, &inode_key);
	return inode;
}

static int set_label(struct inode *inode, const char *context)
{
	int err;

	inode_lock(inode);
	err = sysprops_set_label(inode, context);
	inode_unlock(inode);
	return err;
}

/*
 * With no policy, or one that does not label tmpfs, SELinux reports success for
 * any label and applies none. So labels take effect only if nonsense is refused.
 */
static int check_labels_apply(struct inode *inode)
{
	int err = set_label(inode, "-");

	return err == -EINVAL ? 0 : err ?: -EOPNOTSUPP;
}

/* A second witness, for kernels that let another security module answer in SELinux's place. */
static int look_for_policy(void)
{
	int err = check_labels_apply(blank_inode);

	if (!err)
		WRITE_ONCE(policy_loaded, true);
	return err;
}

int __init sysprops_lsm_init(void)
{
	selinux_present = security_ismaclabel(XATTR_SELINUX_SUFFIX);
	if (!selinux_present)
		return 0;
	if (!SYSPROPS_CAN_ASK_SELINUX) {
		pr_err("sysprops: cannot ask this kernel's SELinux, so all access is refused\n");
		policy_loaded = true;
	}

	blank_inode = new_tmpfs_inode();
	if (IS_ERR(blank_inode))
		return PTR_ERR(blank_inode);
	if (look_for_policy() != -ENOMEM)
		return 0;
	iput(blank_inode);
	return -ENOMEM;
}

void sysprops_lsm_exit(void)
{
	iput(blank_inode);
}

bool sysprops_lsm_present(void)
{
	return selinux_present;
}

void sysprops_lsm_policy_changed(void)
{
	if (selinux_present && !READ_ONCE(policy_loaded))
		look_for_policy();
	atomic_inc(&policy_generation);
}

/*
 * Until it has a policy, SELinux will not tell an inode's label. The notifier
 * comes some time after the first policy does, so ask instead of waiting for it.
 */
enum sysprops_selinux sysprops_lsm_state(void)
{
	int err;

	if (READ_ONCE(policy_loaded))
		return SYSPROPS_SELINUX_ACTIVE;
	if (!selinux_present)
		return SYSPROPS_SELINUX_ABSENT;

	err = sysprops_try_get_label(blank_inode);
	if (!err)
		WRITE_ONCE(policy_loaded, true);
	return err == -EOPNOTSUPP ? SYSPROPS_SELINUX_NO_POLICY : SYSPROPS_SELINUX_ACTIVE;
}

int sysprops_probe_init(struct sysprops_probe *probe, const char *context, int mask)
{
	struct inode *inode;

	mutex_init(&probe->lock);
	probe->context = context;
	probe->mask = mask;
	if (!selinux_present || !*context)
		return 0;

	inode = new_tmpfs_inode();
	if (IS_ERR(inode))
		return PTR_ERR(inode);
	/* SELinux takes the class from the mode. Nothing else ever uses this inode. */
	if (mask == MAY_WRITE)
		inode->i_mode = S_IFSOCK | 0666;
	probe->inode = inode;
	return 0;
}

void sysprops_probe_destroy(struct sysprops_probe *probe)
{
	iput(probe->inode);
}

static int follow_policy(struct sysprops_probe *probe)
{
	unsigned int generation = atomic_read(&policy_generation);

	if (unlikely(probe->generation != generation)) {
		int err =
			check_labels_apply(probe->inode) ?: set_label(probe->inode, probe->context);

		if (err == -ENOMEM)
			return err;
		probe->valid = !err;
		probe->generation = generation;
		probe->last_allowed = 0;
	}
	return probe->valid ? 0 : -SYSPROPS_E_NO_LABEL;
}

/*
 * The AVC record names an inode by its hashed alias. Lending it one puts the
 * property's name into the very record that the policy's dontaudit, auditallow
 * and permissive rules govern.
 */
static int ask_by_name(struct inode *inode, int mask, const char *name)
{
	/* Dentries are accounted. This keeps the caller's cgroup from making it sleep here. */
	unsigned int flags = memalloc_noreclaim_save();
	struct dentry *alias = d_alloc_name(inode->i_sb->s_root, name);
	int err;

	memalloc_noreclaim_restore(flags);
	if (!alias)
		return -ENOMEM;
	ihold(inode);
	d_add(alias, inode);
	err = sysprops_inode_permission(inode, mask);
	d_drop(alias);
	dput(alias);
	return err;
}

static int ask(struct sysprops_probe *probe, const char *name, bool quiet)
{
	u32 secid;
	int err;

	/* As for access(2), "dontaudit ... audit_access" then keeps a denial out of the log. */
	if (quiet)
		return sysprops_inode_permission(probe->inode, probe->mask | MAY_ACCESS);

	/* SELinux is asked each time; a domain that it has just allowed only goes unnamed. */
	secid = sysprops_current_secid();
	if (!name || (secid && secid == probe->last_allowed))
		return sysprops_inode_permission(probe->inode, probe->mask);

	err = ask_by_name(probe->inode, probe->mask, name);
	if (!err)
		probe->last_allowed = secid;
	return err;
}

int sysprops_probe_check(struct sysprops_probe *probe, const char *name, bool quiet)
{
	int err;

	if (!probe->inode)
		return -SYSPROPS_E_NO_LABEL;

	mutex_lock(&probe->lock);
	err = follow_policy(probe);
	if (!err) {
		err = ask(probe, name, quiet);
		if (err && err != -ENOMEM)
			err = -SYSPROPS_E_POLICY;
	}
	mutex_unlock(&probe->lock);
	return err;
}
