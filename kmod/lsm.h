/* SPDX-License-Identifier: GPL-2.0 */
/* Asks SELinux whether the current task may use a label. */
#ifndef _SYSPROPS_LSM_H
#define _SYSPROPS_LSM_H

#include <linux/mutex.h>

#include "text.h"

/* An inode that carries a label, so that inode_permission() puts the question. */
struct sysprops_probe {
	struct inode *inode;
	const char *context;
	int mask;
	struct mutex lock; /* covers the rest, and the name that the inode goes by */
	unsigned int generation; /* of the policy that the label was applied under */
	bool valid;
	u32 last_allowed; /* secid */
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
 * goes into the audit record. Only for use while SELinux is active.
 */
int sysprops_probe_check(struct sysprops_probe *probe, const char *name, bool quiet);

#endif /* _SYSPROPS_LSM_H */
