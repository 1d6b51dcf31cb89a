/* SPDX-License-Identifier: GPL-2.0 */
/* Who may do what. Each check is of the current task's credentials, now, and may sleep. */
#ifndef _SYSPROPS_ACCESS_H
#define _SYSPROPS_ACCESS_H

#include "rules.h"

struct pid;

/* A refused attempt is audited. The answer to a mere question is not. */
enum sysprops_audit_mode {
	SYSPROPS_AUDIT,
	SYSPROPS_NOAUDIT,
};

/* The strings must outlive the module's use of them. */
int sysprops_access_init(char *const *control_contexts, unsigned int count);
void sysprops_access_exit(void);

int sysprops_may_administer(enum sysprops_audit_mode mode);

/* These leave a refusal by anything but SELinux for sysprops_record_refusal(). */
int sysprops_may_set(const struct sysprops_rules *rules, struct sysprops_name_rules matched,
		     struct sysprops_text name, enum sysprops_audit_mode mode);
/* Also checks that @value is legal, and of the name's type. */
int sysprops_may_set_to(const struct sysprops_rules *rules, struct sysprops_name_rules matched,
			struct sysprops_text name, struct sysprops_text value);
int sysprops_may_control(const struct sysprops_rules *rules, struct sysprops_text name,
			 struct sysprops_text value);
void sysprops_record_refusal(int err, struct sysprops_text name, struct pid *pid);

/* @name is for the audit record, and may be NULL. */
int sysprops_may_read(const struct sysprops_audience *audience, const char *name,
		      enum sysprops_audit_mode mode);

/* Its two halves. The first alone does not sleep. */
bool sysprops_read_rows_admit(const struct sysprops_audience *audience);
int sysprops_may_read_label(struct sysprops_label *label, const char *name,
			    enum sysprops_audit_mode mode);

#endif /* _SYSPROPS_ACCESS_H */
