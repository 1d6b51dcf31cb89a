// SPDX-License-Identifier: GPL-2.0
/*
 * A module can neither register LSM hooks nor reach the access vector cache,
 * but it can ask about an inode. Documentation/architecture.md has the reasons.
 */

#include <linux/cred.h>
#include <linux/dcache.h>
#include <linux/file.h>
#include <linux/shmem_fs.h>
#include <linux/slab.h>
#include <linux/xattr.h>

#include "compat.h"
#include "lsm.h"

static bool selinux_present __ro_after_init;
static bool policy_loaded;
static atomic_t policy_generation = ATOMIC_INIT(1);
/* Stands for no label. It is there to find out whether SELinux has a policy. */
static struct inode *blank_inode __ro_after_init;

/*
 * An inode that one task has to itself for one check. It stands in for a probe's
 * own inode, which all tasks share, when the check needs a name or a new label.
 */
struct stand_in {
	struct inode *inode;
	/* Whose label it has. */
	u64 probe_id;
	unsigned int generation;
};

/* By probe id. A slot is empty while its stand-in is in use. */
static struct stand_in *idle_stand_ins[16];

static void free_stand_in(struct stand_in *stand_in)
{
	if (stand_in)
		iput(stand_in->inode);
	kfree(stand_in);
}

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

/*
 * With no policy, or one that does not label tmpfs, SELinux reports success for
 * any label and applies none. So labels take effect only if nonsense is refused.
 */
static int check_labels_apply(struct inode *inode)
{
	int err = sysprops_set_label(inode, "-");

	lockdep_assert_held_write(&inode->i_rwsem);

	return err == -EINVAL ? 0 : err ?: -EOPNOTSUPP;
}

/* Finds a policy by setting a label, since another security module may answer a get of one. */
static int look_for_policy(void)
{
	int err;

	inode_lock(blank_inode);
	err = check_labels_apply(blank_inode);
	inode_unlock(blank_inode);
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
	for (size_t i = 0; i < ARRAY_SIZE(idle_stand_ins); i++)
		free_stand_in(idle_stand_ins[i]);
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
	static atomic64_t last_id;
	struct inode *inode;

	probe->context = context;
	probe->mask = mask;
	if (!selinux_present || !*context)
		return 0;

	inode = new_tmpfs_inode();
	if (IS_ERR(inode))
		return PTR_ERR(inode);
	probe->inode = inode;
	probe->id = atomic64_inc_return(&last_id);
	return 0;
}

void sysprops_probe_destroy(struct sysprops_probe *probe)
{
	iput(probe->inode);
}

/* Returns 0, -SYSPROPS_E_NO_LABEL or -ENOMEM. */
static int apply_label(struct inode *inode, const struct sysprops_probe *probe)
{
	int err;

	/* SELinux takes the class from the mode. Nothing else ever uses this inode. */
	WRITE_ONCE(inode->i_mode, (probe->mask == MAY_WRITE ? S_IFSOCK : S_IFREG) | 0666);
	err = check_labels_apply(inode) ?: sysprops_set_label(inode, probe->context);
	return !err || err == -ENOMEM ? err : -SYSPROPS_E_NO_LABEL;
}

/* Returns -EBUSY if another task is labelling the inode, which is not waited for. */
static noinline int follow_policy(struct sysprops_probe *probe, unsigned int generation)
{
	int err;

	if (!inode_trylock(probe->inode))
		return -EBUSY;
	err = apply_label(probe->inode, probe);
	if (err != -ENOMEM) {
		for (size_t i = 0; i < ARRAY_SIZE(probe->allowed); i++)
			WRITE_ONCE(probe->allowed[i], 0);
		/* Pairs with sysprops_probe_check(), which must then see the label. */
		smp_store_release(&probe->state, 2 * generation + !err);
	}
	inode_unlock(probe->inode);
	return err;
}

static int ask(struct inode *inode, int mask)
{
	int err = sysprops_inode_permission(inode, mask);

	return !err || err == -ENOMEM ? err : -SYSPROPS_E_POLICY;
}

/*
 * The AVC record names an inode by its hashed alias. Lending it one puts the
 * property's name into the very record that the policy's dontaudit, auditallow
 * and permissive rules govern.
 */
static int ask_by_name(struct inode *inode, int mask, const char *name)
{
	struct dentry *alias = d_alloc_name(inode->i_sb->s_root, name);
	int err;

	if (!alias)
		return -ENOMEM;
	ihold(inode);
	d_add(alias, inode);
	err = ask(inode, mask);
	d_drop(alias);
	dput(alias);
	return err;
}

static struct stand_in *new_stand_in(void)
{
	struct stand_in *stand_in = kzalloc(sizeof(*stand_in), GFP_KERNEL);

	if (!stand_in)
		return NULL;
	stand_in->inode = new_tmpfs_inode();
	if (!IS_ERR(stand_in->inode))
		return stand_in;
	kfree(stand_in);
	return NULL;
}

static noinline int ask_stand_in(const struct sysprops_probe *probe, unsigned int generation,
				 int mask, const char *name)
{
	struct stand_in **slot = &idle_stand_ins[probe->id % ARRAY_SIZE(idle_stand_ins)];
	struct stand_in *stand_in = xchg(slot, NULL) ?: new_stand_in();
	struct inode *inode;
	int err = 0;

	if (!stand_in)
		return -ENOMEM;

	inode = stand_in->inode;
	if (stand_in->probe_id != probe->id || stand_in->generation != generation) {
		inode_lock(inode);
		err = apply_label(inode, probe);
		inode_unlock(inode);
		stand_in->probe_id = err ? 0 : probe->id;
		stand_in->generation = generation;
	}
	if (!err)
		err = name ? ask_by_name(inode, mask, name) : ask(inode, mask);
	free_stand_in(xchg(slot, stand_in));
	return err;
}

static bool was_allowed(const struct sysprops_probe *probe, u32 secid)
{
	for (size_t i = 0; i < ARRAY_SIZE(probe->allowed); i++)
		if (READ_ONCE(probe->allowed[i]) == secid)
			return secid;
	return false;
}

static void note_allowed(struct sysprops_probe *probe, u32 secid)
{
	unsigned int at = READ_ONCE(probe->next_allowed);

	WRITE_ONCE(probe->allowed[at], secid);
	WRITE_ONCE(probe->next_allowed, (at + 1) % ARRAY_SIZE(probe->allowed));
}

int sysprops_probe_check(struct sysprops_probe *probe, const char *name, bool quiet)
{
	unsigned int generation = atomic_read(&policy_generation);
	/* As for access(2), "dontaudit ... audit_access" then keeps a denial out of the log. */
	int mask = probe->mask | (quiet ? MAY_ACCESS : 0);
	/* Pairs with follow_policy(). */
	unsigned int state = smp_load_acquire(&probe->state);
	u32 secid;
	int err;

	if (quiet)
		name = NULL;
	if (unlikely(state != 2 * generation + 1)) {
		if (!probe->inode || state == 2 * generation)
			return -SYSPROPS_E_NO_LABEL;
		err = follow_policy(probe, generation);
		if (err)
			return err == -EBUSY ? ask_stand_in(probe, generation, mask, name) : err;
	}
	if (!name)
		return ask(probe->inode, mask);

	/* SELinux is still asked, but without the name, which only a denial would need. */
	secid = sysprops_current_secid();
	if (likely(was_allowed(probe, secid)))
		return ask(probe->inode, mask);

	err = ask_stand_in(probe, generation, mask, name);
	if (!err)
		note_allowed(probe, secid);
	return err;
}
