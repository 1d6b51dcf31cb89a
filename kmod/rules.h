/* SPDX-License-Identifier: GPL-2.0 */
/* One set of contexts and ACL rows, which is replaced whole and never edited. */
#ifndef _SYSPROPS_RULES_H
#define _SYSPROPS_RULES_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include <common/match.h>
#include <common/types.h>

#include "audience.h"
#include "lsm.h"
#include "prop.h"

struct sysprops_label {
	struct sysprops_probe set;
	struct sysprops_probe read;
	u32 number; /* at most SYSPROPS_LABELS_MAX, and unique within its rules */
};

struct sysprops_context {
	struct sysprops_label *label;
	enum sysprops_type type;
	u32 line;
	const char *type_spelling;
	const char *pattern;
	const char *file;
};

struct sysprops_grant {
	kuid_t uid;
	kgid_t gid;
	bool by_app_id;
};

struct sysprops_rules {
	refcount_t refs;
	u32 flags;
	bool loaded; /* false for the empty set that a store starts with */
	bool labels_guard_reads;
	u32 label_count;
	u32 context_count;
	u32 set_row_count;
	u32 read_row_count;
	char *strings;
	struct sysprops_label *labels;
	struct sysprops_context *contexts;
	struct sysprops_pattern *context_patterns;
	struct sysprops_grant *grants;
	struct sysprops_pattern *set_rows;
	struct sysprops_pattern *read_rows; /* the end of the same array */
	/* For names that no rule matches. */
	struct sysprops_context no_context;
	struct sysprops_label no_label;
	struct workqueue_struct *worker;
	struct work_struct free_work;
};

/* A copy of what userspace sent: the counts are bounded, the contents not yet checked. */
struct sysprops_rules_source {
	struct sysprops_rules_args args;
	char *strings;
	u32 *labels;
	struct sysprops_context_rule *contexts;
	struct sysprops_acl_rule *acl;
};

/*
 * Takes @source->strings, and leaves NULL there. With no @source, makes the empty
 * set. @worker frees the rules, so that whoever uses them last is not held up.
 */
struct sysprops_rules *sysprops_rules_new(struct sysprops_rules_source *source,
					  struct workqueue_struct *worker);

static inline struct sysprops_rules *sysprops_rules_get(struct sysprops_rules *rules)
{
	refcount_inc(&rules->refs);
	return rules;
}

static inline void sysprops_rules_put(struct sysprops_rules *rules)
{
	if (refcount_dec_and_test(&rules->refs))
		queue_work(rules->worker, &rules->free_work);
}

struct sysprops_name_rules sysprops_rules_match(const struct sysprops_rules *rules,
						struct sysprops_text name);

/* Whether @name is net.change, which must not give away a name that its reader may not know. */
static inline bool sysprops_value_names_property(const struct sysprops_rules *rules,
						 struct sysprops_text name)
{
	return (rules->flags & SYSPROPS_RULES_NET_CHANGE) &&
	       sysprops_equals(name.data, name.len, SYSPROPS_NET_CHANGE);
}

/* Finds who may know that @name has @value. @context is that of the name, or NULL. */
void sysprops_rules_audience(struct sysprops_rules *rules, const struct sysprops_context *context,
			     struct sysprops_text name, struct sysprops_text value,
			     struct sysprops_audience *audience);

#endif /* _SYSPROPS_RULES_H */
