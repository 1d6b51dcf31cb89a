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

void __init sysprops_lsm_init(void)
{
	selinux_present = security_ismaclabel(XATTR_SELINUX_SUFFIX);
}

bool sysprops_lsm_present(void)
{
	return selinux_present;
}

void sysprops_lsm_policy_changed(void)
{
	atomic_inc(&policy_generation);
}

/*
 * Until it has a policy, SELinux takes any string for a context. The notifier
 * comes some time after the first policy does, so ask instead of waiting for it.
 */
enum sysprops_selinux sysprops_lsm_state(void)
{
	static const char nonsense[] = "-";
	u32 secid;
	int err;

	if (READ_ONCE(policy_loaded))
		return SYSPROPS_SELINUX_ACTIVE;
	if (!selinux_present)
		return SYSPROPS_SELINUX_ABSENT;

	err = security_secctx_to_secid(nonsense, strlen(nonsense), &secid);
	if (err == -EINVAL)
		WRITE_ONCE(policy_loaded, true);
	return err ? SYSPROPS_SELINUX_ACTIVE : SYSPROPS_SELINUX_NO_POLICY;
}

int sysprops_probe_init(struct sysprops_probe *probe, const char *context, int mask)
{
	static struct lock_class_key inode_key;
	struct file *file;

	mutex_init(&probe->lock);
	probe->context = context;
	probe->mask = mask;
	if (!selinux_present || !*context)
		return 0;

	/* Not shmem_kernel_file_setup(), whose private inodes the LSM never judges. */
	file = shmem_file_setup("sysprops", 0, SYSPROPS_NO_RESERVE);
	/* To tmpfs an inode that it cannot allocate is ENOSPC, which here means a full store. */
	if (IS_ERR(file))
		return PTR_ERR(file) == -ENOSPC ? -ENOMEM : PTR_ERR(file);
	probe->inode = file_inode(file);
	ihold(probe->inode);
	fput(file);
	/* A page fault locks this inode, whereas other tmpfs inodes are locked around faults. */
	lockdep_set_class(&probe->inode->i_rwsem, &inode_key);

	/* SELinux takes the class from the mode. Nothing else ever uses this inode. */
	if (mask == MAY_WRITE)
		probe->inode->i_mode = S_IFSOCK | 0666;
	return 0;
}

void sysprops_probe_destroy(struct sysprops_probe *probe)
{
	iput(probe->inode);
}

/* A policy that does not label tmpfs reports success and applies nothing, so read it back. */
static int apply_label(struct sysprops_probe *probe)
{
	u32 len = strlen(probe->context);
	u32 wanted, applied;
	int err;

	err = security_secctx_to_secid(probe->context, len, &wanted);
	if (err)
		return err;

	inode_lock(probe->inode);
	err = security_inode_notifysecctx(probe->inode, (void *)probe->context, len);
	inode_unlock(probe->inode);
	if (!err)
		err = sysprops_inode_secid(probe->inode, &applied);
	if (err)
		return err;
	return applied == wanted ? 0 : -EINVAL;
}

static int follow_policy(struct sysprops_probe *probe)
{
	unsigned int generation = atomic_read(&policy_generation);

	if (unlikely(probe->generation != generation)) {
		int err = apply_label(probe);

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
	err = inode_permission(SYSPROPS_NO_IDMAP, inode, mask);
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
		return inode_permission(SYSPROPS_NO_IDMAP, probe->inode, probe->mask | MAY_ACCESS);

	/* SELinux is asked each time; a domain that it has just allowed only goes unnamed. */
	security_cred_getsecid(current_cred(), &secid);
	if (!name || secid == probe->last_allowed)
		return inode_permission(SYSPROPS_NO_IDMAP, probe->inode, probe->mask);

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
