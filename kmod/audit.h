/* SPDX-License-Identifier: GPL-2.0 */
/* Audit records, and the limit on how many one user can cause. */
#ifndef _SYSPROPS_AUDIT_H
#define _SYSPROPS_AUDIT_H

#include <linux/types.h>

struct pid;

/* @kind is an address that stands for what was refused, such as a label's probe. */
bool sysprops_audit_exhausted(const void *kind);
void sysprops_audit_count(const void *kind);

/* For what SELinux does not record itself. @name has only the characters of a legal name. */
void sysprops_audit_refusal(const char *name, const char *reason, struct pid *pid);
void sysprops_audit_force(const char *name, bool deleted, struct pid *pid);

#endif /* _SYSPROPS_AUDIT_H */
