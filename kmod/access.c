// SPDX-License-Identifier: GPL-2.0
/* The ACL, then SELinux. Whatever cannot be decided is refused. */

#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/fs.h>
#include <linux/slab.h>

#include "access.h"
#include "audit.h"
#include "limits.h"
#include "quota.h"

/* The first of these that the policy knows stands for the control permission. */
static struct sysprops_probe control_probes[SYSPROPS_CONTROL_CONTEXTS_MAX];
static unsigned int control_probe_count;

static bool selinux_is_active(void)
{
	return sysprops_lsm_state() == SYSPROPS_SELINUX_ACTIVE;
}

static int ask_selinux(struct sysprops_probe *probe, const char *name,
		       enum sysprops_audit_mode mode)
{
	bool quiet = mode == SYSPROPS_NOAUDIT || sysprops_audit_exhausted(probe);
	int err = sysprops_probe_check(probe, name, quiet);

	if (err == -SYSPROPS_E_POLICY && !quiet)
		sysprops_audit_count(probe);
	return err;
}

int sysprops_may_administer(enum sysprops_audit_mode mode)
{
	int err = -SYSPROPS_E_NO_LABEL;

	if (mode == SYSPROPS_AUDIT ? !capable(CAP_SYS_ADMIN) :
				     !ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN))
		return -SYSPROPS_E_NOT_ADMIN;
	if (!selinux_is_active())
		return 0;

	for (unsigned int i = 0; i < control_probe_count && err == -SYSPROPS_E_NO_LABEL; i++)
		err = ask_selinux(&control_probes[i], NULL, mode);
	return !err || err == -ENOMEM ? err : -SYSPROPS_E_NO_CONTROL;
}

static bool grant_admits(const struct sysprops_grant *grant)
{
	kuid_t uid = current_euid();

	if (grant->by_app_id)
		uid = KUIDT_INIT(__kuid_val(uid) % SYSPROPS_UIDS_PER_USER);
	return uid_eq(uid, grant->uid) || (gid_valid(grant->gid) && in_egroup_p(grant->gid));
}

static __always_inline bool rows_admit(const struct sysprops_rules *rules,
				       const struct sysprops_pattern *row)
{
	while (row && !grant_admits(&rules->grants[row->rule]))
		row = row->wider;
	return row;
}

static __always_inline bool acl_admits(const struct sysprops_rules *rules,
				       const struct sysprops_pattern *row,
				       struct sysprops_text name)
{
	size_t stripped;

	if (sysprops_is_root(current_euid()))
		return true;
	if (rules->flags & SYSPROPS_RULES_NO_ACL)
		return selinux_is_active();
	if (rows_admit(rules, row))
		return true;

	stripped = sysprops_stripped_len(name.data, name.len, rules->flags);
	return stripped &&
	       rows_admit(rules, sysprops_match(rules->set_rows, rules->set_row_count,
						name.data + stripped, name.len - stripped));
}

static int policy_admits(struct sysprops_name_rules matched, struct sysprops_text name,
			 enum sysprops_audit_mode mode)
{
	return selinux_is_active() ? ask_selinux(&matched.context->label->set, name.data, mode) : 0;
}

int sysprops_may_set(const struct sysprops_rules *rules, struct sysprops_name_rules matched,
		     struct sysprops_text name, enum sysprops_audit_mode mode)
{
	if (unlikely(!rules->loaded)) {
		int err = sysprops_may_administer(mode);

		return !err || err == -ENOMEM ? err : -SYSPROPS_E_NO_RULES;
	}
	if (!acl_admits(rules, matched.set_row, name))
		return -SYSPROPS_E_ACL;
	return policy_admits(matched, name, mode);
}

int sysprops_may_set_to(const struct sysprops_rules *rules, struct sysprops_name_rules matched,
			struct sysprops_text name, struct sysprops_text value)
{
	const struct sysprops_context *context = matched.context;
	int err = sysprops_may_set(rules, matched, name, SYSPROPS_AUDIT);

	if (!err)
		err = sysprops_check_value(value.data, value.len);
	if (err)
		return err;
	if (!sysprops_is_of_type(value.data, value.len, context->type, context->type_spelling))
		return -SYSPROPS_E_TYPE;
	return 0;
}

/* Either of a request's two names is enough, for the ACL and again for SELinux. */
static int may_use_either(const struct sysprops_rules *rules, struct sysprops_text by_service,
			  struct sysprops_text by_verb)
{
	struct sysprops_name_rules first = sysprops_rules_match(rules, by_service);
	struct sysprops_name_rules second = sysprops_rules_match(rules, by_verb);
	int err, second_err;

	if (!acl_admits(rules, first.set_row, by_service) &&
	    !acl_admits(rules, second.set_row, by_verb))
		return -SYSPROPS_E_ACL;
	if (first.context->label == second.context->label)
		return policy_admits(second, by_verb, SYSPROPS_AUDIT);

	err = policy_admits(first, by_service, SYSPROPS_AUDIT);
	if (!err || err == -ENOMEM)
		return err;
	second_err = policy_admits(second, by_verb, SYSPROPS_AUDIT);
	return second_err == -SYSPROPS_E_NO_LABEL ? err : second_err;
}

/* @name is ctl.VERB, and @value is a legal value. */
int sysprops_may_control(const struct sysprops_rules *rules, struct sysprops_text name,
			 struct sysprops_text value)
{
	bool classic = sysprops_is_one_of(name.data, name.len, "ctl.start ctl.stop ctl.restart");
	/* With these verbs, what follows a colon is the service's arguments. */
	int service_len = classic ? strcspn(value.data, ":") : value.len;
	struct sysprops_text by_service, by_verb;
	char *names;
	int err;

	if (!service_len)
		return -SYSPROPS_E_NO_SERVICE;
	if (name.len + 1 + service_len > SYSPROPS_NAME_MAX)
		return -SYSPROPS_E_NAME_LONG;

	names = kmalloc_array(2, SYSPROPS_NAME_MAX + 1, GFP_KERNEL);
	if (!names)
		return -ENOMEM;
	by_verb.data = names;
	by_verb.len = sprintf(names, "%s$%.*s", name.data, service_len, value.data);
	by_service.data = names + SYSPROPS_NAME_MAX + 1;
	by_service.len = sprintf(names + SYSPROPS_NAME_MAX + 1, SYSPROPS_CTL_PREFIX "%.*s",
				 service_len, value.data);

	if (classic && rules->loaded)
		err = may_use_either(rules, by_service, by_verb);
	else
		err = sysprops_may_set(rules, sysprops_rules_match(rules, by_verb), by_verb,
				       SYSPROPS_AUDIT);
	kfree(names);
	return err;
}

void sysprops_record_refusal(int err, struct sysprops_text name, struct pid *pid)
{
	static const struct {
		int err;
		const char *reason;
	} reasons[] = {
		{ -SYSPROPS_E_ACL, "acl" },
		{ -SYSPROPS_E_NO_LABEL, "no-label" },
		{ -SYSPROPS_E_NO_RULES, "no-rules" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++)
		if (reasons[i].err == err)
			sysprops_audit_refusal(name.data, reasons[i].reason, pid);
}

bool sysprops_read_rows_admit(const struct sysprops_audience *audience)
{
	for (size_t i = 0; i < ARRAY_SIZE(audience->rights); i++) {
		const struct sysprops_pattern *row = audience->rights[i].row;

		if (row && !sysprops_is_root(current_euid()) && !rows_admit(audience->rules, row))
			return false;
	}
	return true;
}

int sysprops_may_read_label(struct sysprops_label *label, const char *name,
			    enum sysprops_audit_mode mode)
{
	return label && selinux_is_active() ? ask_selinux(&label->read, name, mode) : 0;
}

int sysprops_may_read(const struct sysprops_audience *audience, const char *name,
		      enum sysprops_audit_mode mode)
{
	int err = 0;

	if (!sysprops_read_rows_admit(audience)) {
		/* A query may ask about any bytes, which must not forge a record. */
		if (mode == SYSPROPS_AUDIT && name && !sysprops_check_name(name, strlen(name)))
			sysprops_audit_refusal(name, "read-acl", task_tgid(current));
		return -EACCES;
	}
	for (size_t i = 0; i < ARRAY_SIZE(audience->rights) && !err; i++)
		err = sysprops_may_read_label(audience->rights[i].label, name, mode);
	return err;
}

int __init sysprops_access_init(char *const *control_contexts, unsigned int count)
{
	int err = sysprops_lsm_init();

	if (err)
		return err;

	for (; control_probe_count < count; control_probe_count++) {
		err = sysprops_probe_init(&control_probes[control_probe_count],
					  control_contexts[control_probe_count], MAY_WRITE);
		if (err) {
			sysprops_access_exit();
			return err;
		}
	}
	return 0;
}

void sysprops_access_exit(void)
{
	while (control_probe_count)
		sysprops_probe_destroy(&control_probes[--control_probe_count]);
	sysprops_lsm_exit();
}
