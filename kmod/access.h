/* SPDX-License-Identifier: GPL-2.0 */
/* Who may do what. Each check is of the current task's credentials, now. */
#ifndef _SYSPROPS_ACCESS_H
#define _SYSPROPS_ACCESS_H

#include "rules.h"

/* Whether the caller is trying, and a refusal is on record, or only asking. */
enum sysprops_manner {
	SYSPROPS_TRYING,
	SYSPROPS_ASKING,
};

/* The strings must outlive the module's use of them. */
int sysprops_access_init(char *const *control_contexts, unsigned int count);
void sysprops_access_exit(void);

int sysprops_may_administer(enum sysprops_manner manner);

/* These leave a refusal by anything but SELinux for sysprops_record_refusal(). */
int sysprops_may_set(const struct sysprops_rules *rules, struct sysprops_match match,
		     struct sysprops_text name, enum sysprops_manner manner);
int sysprops_may_control(const struct sysprops_rules *rules, struct sysprops_text name,
			 struct sysprops_text value);
void sysprops_record_refusal(int err, struct sysprops_text name, struct pid *pid);

/* @name is for the audit record, and may be NULL. */
int sysprops_may_read(const struct sysprops_heap *heap, const char *name,
		      enum sysprops_manner manner);

#endif /* _SYSPROPS_ACCESS_H */
