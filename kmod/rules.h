/* SPDX-License-Identifier: GPL-2.0 */
/* One set of contexts and ACL rows, which is replaced whole and never edited. */
#ifndef _SYSPROPS_RULES_H
#define _SYSPROPS_RULES_H

#include <common/match.h>
#include <common/types.h>

#include "heap.h"
#include "lsm.h"
#include "prop.h"

struct sysprops_label {
	struct sysprops_probe set;
	struct sysprops_probe read;
	struct sysprops_heap heap;
	/* For net.change while it holds a name that has this label. */
	struct sysprops_heap echo_heap;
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
	u32 flags;
	bool loaded; /* false for the empty set that a store starts with */
	bool read_control;
	u32 label_count;
	u32 context_count;
	u32 acl_count;
	char *strings;
	struct sysprops_label *labels;
	struct sysprops_context *contexts;
	struct sysprops_pattern *context_patterns;
	struct sysprops_grant *grants;
	struct sysprops_pattern *acl_patterns;
	/* For names that no rule matches. */
	struct sysprops_context no_context;
	struct sysprops_label no_label;
	struct sysprops_heap shared_heap; /* the only one in use without read control */
};

/* A copy of what userspace sent: the counts are bounded, the contents not yet checked. */
struct sysprops_rules_source {
	struct sysprops_rules_args args;
	char *strings;
	u32 *labels;
	struct sysprops_context_rule *contexts;
	struct sysprops_acl_rule *acl;
};

/* Takes @source->strings, and leaves NULL there. With no @source, makes the empty set. */
struct sysprops_rules *sysprops_rules_new(struct sysprops_rules_source *source);
void sysprops_rules_free(struct sysprops_rules *rules);

struct sysprops_match sysprops_rules_match(const struct sysprops_rules *rules,
					   struct sysprops_text name);

/* Whether the value of @name bears on who may read it. */
static inline bool sysprops_rules_echoes(const struct sysprops_rules *rules,
					 struct sysprops_text name)
{
	return sysprops_equals(name.data, name.len, SYSPROPS_NET_CHANGE) && rules->read_control &&
	       (rules->flags & SYSPROPS_RULES_NET_CHANGE);
}

/* Returns the heap whose readers may know that @name has @value. */
struct sysprops_heap *sysprops_rules_heap(struct sysprops_rules *rules, struct sysprops_text name,
					  struct sysprops_text value);

/* The same, for a caller that has the name's context at hand. */
struct sysprops_heap *sysprops_context_heap(struct sysprops_rules *rules,
					    const struct sysprops_context *context,
					    struct sysprops_text name, struct sysprops_text value);

#endif /* _SYSPROPS_RULES_H */
