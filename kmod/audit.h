/* SPDX-License-Identifier: GPL-2.0 */
/* Records of refusals, and the limit on how many one user can cause. */
#ifndef _SYSPROPS_AUDIT_H
#define _SYSPROPS_AUDIT_H

#include <linux/types.h>

struct pid;

bool sysprops_audit_exhausted(void);
void sysprops_audit_count(void);

/* For what SELinux does not record itself. @name has only the characters of a legal name. */
void sysprops_audit_refusal(const char *name, const char *reason, struct pid *pid);

#endif /* _SYSPROPS_AUDIT_H */
