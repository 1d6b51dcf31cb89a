// SPDX-License-Identifier: GPL-2.0
/*
 * The user is the current task's. No record ever holds a value.
 *
 * SELinux does not say whether it recorded a denial, so those that dontaudit hides
 * are counted too. To keep them from hiding others, each kind of refusal has a
 * small budget of its own, and only what exceeds it comes out of the user's.
 */

#include <linux/audit.h>
#include <linux/cred.h>
#include <linux/hash.h>
#include <linux/jiffies.h>
#include <linux/pid.h>

#include "audit.h"
#include "compat.h"
#include "limits.h"
#include "quota.h"

/* Fixed tables, because a refusal must not allocate. Those who collide share a budget. */
#define USER_BITS 8
#define KIND_BITS 10

static struct budget {
	unsigned long since;
	unsigned int used;
} user_budgets[1 << USER_BITS], kind_budgets[1 << KIND_BITS];

static DEFINE_SPINLOCK(budgets_lock);

static struct budget *user_budget(kuid_t payer)
{
	return &user_budgets[hash_32(__kuid_val(payer), USER_BITS)];
}

static struct budget *kind_budget(kuid_t payer, const void *kind)
{
	u64 subject = (u64)__kuid_val(payer) << 32 | sysprops_current_secid();

	return &kind_budgets[hash_64(hash_64(subject, 32) ^ (uintptr_t)kind, KIND_BITS)];
}

static unsigned int used_of(const struct budget *budget)
{
	unsigned int used = READ_ONCE(budget->used);

	return used && jiffies - READ_ONCE(budget->since) < SYSPROPS_AUDIT_INTERVAL ? used : 0;
}

static unsigned int draw_on(struct budget *budget)
{
	unsigned int used = used_of(budget) + 1;

	lockdep_assert_held(&budgets_lock);

	if (used == 1)
		WRITE_ONCE(budget->since, jiffies);
	WRITE_ONCE(budget->used, used);
	return used;
}

bool sysprops_audit_exhausted(const void *kind)
{
	kuid_t payer = sysprops_payer();

	return used_of(user_budget(payer)) >= SYSPROPS_AUDIT_USER_BURST &&
	       used_of(kind_budget(payer, kind)) >= SYSPROPS_AUDIT_KIND_BURST &&
	       !sysprops_is_root(payer);
}

void sysprops_audit_count(const void *kind)
{
	kuid_t payer = sysprops_payer();
	struct budget *own = kind_budget(payer, kind);
	bool last;

	if (sysprops_is_root(payer))
		return;

	spin_lock(&budgets_lock);
	last = draw_on(own) > SYSPROPS_AUDIT_KIND_BURST &&
	       draw_on(user_budget(payer)) == SYSPROPS_AUDIT_USER_BURST;
	spin_unlock(&budgets_lock);

	if (last)
		pr_notice(
			"sysprops: uid %u is refused too often; repeated refusals go unrecorded\n",
			from_kuid(&init_user_ns, payer));
}

#define RECORD_FORMAT "sysprops: %s name=\"%s\" %s=%s pid=%d uid=%u gid=%u"

static void record(const char *what, const char *name, const char *key, const char *word,
		   struct pid *pid)
{
	uid_t uid = from_kuid(&init_user_ns, current_euid());
	gid_t gid = from_kgid(&init_user_ns, current_egid());

	/* A refusal waits for nobody, so not for the audit daemon to drain its queue either. */
	if (IS_ENABLED(CONFIG_AUDIT))
		audit_log(audit_context(), GFP_NOWAIT | __GFP_NOWARN, AUDIT_KERNEL_OTHER,
			  RECORD_FORMAT, what, name, key, word, pid_nr(pid), uid, gid);
	else
		pr_notice(RECORD_FORMAT "\n", what, name, key, word, pid_nr(pid), uid, gid);
}

void sysprops_audit_refusal(const char *name, const char *reason, struct pid *pid)
{
	if (sysprops_audit_exhausted(reason))
		return;
	record("refused", name, "reason", reason, pid);
	sysprops_audit_count(reason);
}

void sysprops_audit_force(const char *name, bool deleted, struct pid *pid)
{
	record("forced", name, "op", deleted ? "delete" : "set", pid);
}
