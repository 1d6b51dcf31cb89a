/* SPDX-License-Identifier: MIT */
/* Rules for the module, made without propd. The labels are those of selinux/guest/. */
#ifndef SELFTESTS_RULE_SET_H
#define SELFTESTS_RULE_SET_H

#include <sysprops.h>

#define RULE_SET_MAX 4096

struct rule_set {
	struct sysprops_rules_args args;
	char strings[RULE_SET_MAX * 64];
	__u32 labels[RULE_SET_MAX];
	struct sysprops_context_rule contexts[RULE_SET_MAX];
	struct sysprops_acl_rule acl[RULE_SET_MAX];
};

/* Both return the one set that a process has, made afresh. */
struct rule_set *empty_rules(__u32 flags);
struct rule_set *standard_rules(__u32 flags);

__u32 add_string(struct rule_set *rules, const char *text);

/* @label is a type, or with a colon a whole context. The rule is a prefix for strings. */
struct sysprops_context_rule *add_context(struct rule_set *rules, const char *pattern,
					  const char *label);
struct sysprops_acl_rule *add_acl(struct rule_set *rules, const char *pattern, __u32 uid);

/* Leaves the library untouched. Returns 0 or a negative errno. */
int load_rules(const struct rule_set *rules);

/* Loads the standard rules and one more. */
int relabel(const char *pattern, const char *label);

#endif /* SELFTESTS_RULE_SET_H */
