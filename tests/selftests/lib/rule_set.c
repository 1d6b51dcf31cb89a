// SPDX-License-Identifier: MIT
#include <string.h>
#include <unistd.h>

#include "raw.h"
#include "rule_set.h"
#include "support.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static const struct {
	const char *pattern;
	const char *label;
} standard_contexts[] = {
	{ "", "default_prop" },
	{ "gsm.", "radio_prop" },
	{ "net.", "test_prop" },
	{ "net.secret.", "secret_prop" },
	{ "ctl.", "ctl_default_prop" },
	{ "ctl.test", "test_prop" },
	{ "sys.powerctl", "powerctl_prop" },
	{ "selinux.", "security_prop" },
	{ "test.", "test_prop" },
	{ "ro.test.", "test_prop" },
	{ "persist.test.", "test_prop" },
	{ "test.secret.", "secret_prop" },
	{ "persist.test.secret.", "secret_prop" },
	{ "test.switched.", "switched_prop" },
	{ "test.dropbox.", "dropbox_prop" },
	{ "test.quiet.", "quiet_prop" },
};

/* The system user may set anything, and these are open to the other users as well. */
static const char *const open_prefixes[] = { "test.", "ro.test.", "persist.test.", "net.",
					     "ctl.test" };
static const __u32 users[] = { 1001, 2000, 10000, 10001, 10002, 10003, 10004, 10005 };

struct rule_set *empty_rules(__u32 flags)
{
	static struct rule_set rules;

	rules.args = ARGS(rules, .flags = flags, .strings = ADDRESS(rules.strings),
			  .labels = ADDRESS(rules.labels), .contexts = ADDRESS(rules.contexts),
			  .acl = ADDRESS(rules.acl));
	return &rules;
}

struct rule_set *standard_rules(__u32 flags)
{
	struct rule_set *rules = empty_rules(flags);

	for (size_t i = 0; i < COUNT(standard_contexts); i++)
		add_context(rules, standard_contexts[i].pattern, standard_contexts[i].label);
	for (size_t i = 0; i < COUNT(open_prefixes); i++)
		for (size_t user = 0; user < COUNT(users); user++)
			add_acl(rules, open_prefixes[i], users[user]);
	add_acl(rules, "", 1000);
	add_acl(rules, "gsm.", 1001);
	return rules;
}

__u32 add_string(struct rule_set *rules, const char *text)
{
	__u32 offset = rules->args.strings_size;

	rules->args.strings_size += strlen(text) + 1;
	must(rules->args.strings_size <= sizeof(rules->strings));
	strcpy(rules->strings + offset, text);
	return offset;
}

static __u32 add_label(struct rule_set *rules, const char *label)
{
	const char *context = strchr(label, ':') ? label : format("u:object_r:%s:s0", label);
	__u32 i = 0;

	while (i < rules->args.label_count && strcmp(rules->strings + rules->labels[i], context))
		i++;
	if (i == rules->args.label_count)
		rules->labels[rules->args.label_count++] = add_string(rules, context);
	return i;
}

struct sysprops_context_rule *add_context(struct rule_set *rules, const char *pattern,
					  const char *label)
{
	struct sysprops_context_rule *rule = &rules->contexts[rules->args.context_count++];

	must(rules->args.context_count <= RULE_SET_MAX);
	rule->flags = 0;
	rule->pattern = add_string(rules, pattern);
	rule->label = add_label(rules, label);
	rule->type = add_string(rules, "string");
	rule->file = add_string(rules, "rules");
	rule->line = rules->args.context_count;
	return rule;
}

struct sysprops_acl_rule *add_acl(struct rule_set *rules, const char *pattern, __u32 uid)
{
	struct sysprops_acl_rule *row = &rules->acl[rules->args.acl_count++];

	must(rules->args.acl_count <= RULE_SET_MAX);
	*row = (struct sysprops_acl_rule){ .pattern = add_string(rules, pattern), .uid = uid };
	return row;
}

int load_rules(const struct rule_set *rules)
{
	int fd = open_device();
	int err = call(fd, SYSPROPS_IOC_LOAD_RULES, &rules->args);

	close(fd);
	return err;
}

int relabel(const char *pattern, const char *label)
{
	struct rule_set *rules = standard_rules(0);

	add_context(rules, pattern, label);
	return load_rules(rules);
}
