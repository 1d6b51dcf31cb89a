// SPDX-License-Identifier: GPL-2.0
/* The user is the current task's. No record ever holds a value. */

#include <linux/audit.h>
#include <linux/cred.h>
#include <linux/hash.h>
#include <linux/jiffies.h>
#include <linux/pid.h>

#include "audit.h"
#include "limits.h"
#include "quota.h"

/* A fixed table, because a refusal must not allocate. Users who collide share a budget. */
#define BUDGET_BITS 8

static struct budget {
	unsigned long since;
	unsigned int used;
} budgets[1 << BUDGET_BITS];

static DEFINE_SPINLOCK(budgets_lock);

static struct budget *budget_of(kuid_t payer)
{
	return &budgets[hash_32(__kuid_val(payer), BUDGET_BITS)];
}

static bool is_current(const struct budget *budget)
{
	return jiffies - READ_ONCE(budget->since) < SYSPROPS_AUDIT_INTERVAL;
}

bool sysprops_audit_exhausted(void)
{
	kuid_t payer = sysprops_payer();
	const struct budget *budget = budget_of(payer);

	return READ_ONCE(budget->used) >= SYSPROPS_AUDIT_BURST && is_current(budget) &&
	       !sysprops_is_root(payer);
}

void sysprops_audit_count(void)
{
	kuid_t payer = sysprops_payer();
	struct budget *budget = budget_of(payer);
	unsigned int used;

	if (sysprops_is_root(payer))
		return;

	spin_lock(&budgets_lock);
	used = is_current(budget) ? budget->used + 1 : 1;
	if (used == 1)
		WRITE_ONCE(budget->since, jiffies);
	WRITE_ONCE(budget->used, used);
	spin_unlock(&budgets_lock);

	if (used == SYSPROPS_AUDIT_BURST)
		pr_notice(
			"sysprops: uid %u is refused too often; its next refusals go unrecorded\n",
			from_kuid(&init_user_ns, payer));
}

#define REFUSAL_FORMAT "sysprops: refused name=\"%s\" reason=%s pid=%d uid=%u gid=%u"

void sysprops_audit_refusal(const char *name, const char *reason, struct pid *pid)
{
	uid_t uid = from_kuid(&init_user_ns, current_euid());
	gid_t gid = from_kgid(&init_user_ns, current_egid());

	if (sysprops_audit_exhausted())
		return;

	/* The store is locked, so do not wait for room in the audit queue. */
	if (IS_ENABLED(CONFIG_AUDIT))
		audit_log(audit_context(), GFP_ATOMIC | __GFP_NOWARN, AUDIT_KERNEL_OTHER,
			  REFUSAL_FORMAT, name, reason, pid_nr(pid), uid, gid);
	else
		pr_notice(REFUSAL_FORMAT "\n", name, reason, pid_nr(pid), uid, gid);
	sysprops_audit_count();
}
