/* SPDX-License-Identifier: GPL-2.0 */
/* Asks SELinux whether the current task may use a label. */
#ifndef _SYSPROPS_LSM_H
#define _SYSPROPS_LSM_H

#include "text.h"

#define SYSPROPS_PROBE_DOMAINS 8

/* An inode that carries a label, so that inode_permission() puts the question. */
struct sysprops_probe {
	struct inode *inode;
	const char *context;
	int mask;
	/* Twice the generation of the policy that last saw the label, plus one if it was valid. */
	unsigned int state;
	u64 id; /* never reused, as its address may be */
	/* Secids that were allowed under that policy. Races here cost only time or a name. */
	u32 allowed[SYSPROPS_PROBE_DOMAINS];
	unsigned int next_allowed;
};

int sysprops_lsm_init(void);
void sysprops_lsm_exit(void);
void sysprops_lsm_policy_changed(void);
bool sysprops_lsm_present(void);
enum sysprops_selinux sysprops_lsm_state(void);

/* @mask is MAY_READ for "file read", or MAY_WRITE for "sock_file write". */
int sysprops_probe_init(struct sysprops_probe *probe, const char *context, int mask);
void sysprops_probe_destroy(struct sysprops_probe *probe);

/*
 * Returns 0, -SYSPROPS_E_POLICY, -SYSPROPS_E_NO_LABEL or -ENOMEM. @name, if any,
 * goes into the audit record. Only for use while SELinux is active. It may sleep
 * to allocate, but never waits for another task.
 */
int sysprops_probe_check(struct sysprops_probe *probe, const char *name, bool quiet);

#endif /* _SYSPROPS_LSM_H */
