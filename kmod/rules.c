// SPDX-License-Identifier: GPL-2.0
/* Checks a rule set from userspace and turns it into tables to search. */

#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "rules.h"

/* The last byte of the strings is known to be a NUL. */
static const char *string_at(const struct sysprops_rules *rules,
			     const struct sysprops_rules_source *source, u32 offset, size_t max_len)
{
	const char *string;

	if (offset >= source->args.strings_size)
		return NULL;
	string = rules->strings + offset;
	return strnlen(string, max_len + 1) <= max_len ? string : NULL;
}

static int init_label(struct sysprops_rules *rules, struct sysprops_label *label,
		      const char *context)
{
	return sysprops_probe_init(&label->set, context, MAY_WRITE) ?:
		       sysprops_probe_init(&label->read, rules->labels_guard_reads ? context : "",
					   MAY_READ);
}

static int read_labels(struct sysprops_rules *rules, const struct sysprops_rules_source *source)
{
	rules->labels = kvcalloc(source->args.label_count, sizeof(*rules->labels), GFP_KERNEL);
	if (!rules->labels)
		return -ENOMEM;
	rules->label_count = source->args.label_count;

	for (u32 i = 0; i < rules->label_count; i++) {
		const char *context =
			string_at(rules, source, source->labels[i], SYSPROPS_TEXT_MAX);
		int err;

		if (!context)
			return -SYSPROPS_E_MALFORMED;
		rules->labels[i].number = i + 1;
		err = init_label(rules, &rules->labels[i], context);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

static struct sysprops_pattern pattern_for(const char *text, u32 flags, u32 rule)
{
	return (struct sysprops_pattern){
		.text = text,
		.len = strlen(text),
		.exact = flags & SYSPROPS_RULE_EXACT,
		.rule = rule,
	};
}

static void sort_patterns(struct sysprops_pattern *patterns, u32 count)
{
	sort(patterns, count, sizeof(*patterns), sysprops_compare_patterns, NULL);
	cond_resched();
	sysprops_link_patterns(patterns, count);
}

static int read_context(struct sysprops_rules *rules, const struct sysprops_rules_source *source,
			u32 i)
{
	const struct sysprops_context_rule *rule = &source->contexts[i];
	struct sysprops_context *context = &rules->contexts[i];

	if (rule->flags & ~SYSPROPS_RULE_EXACT)
		return -SYSPROPS_E_FLAGS;

	context->pattern = string_at(rules, source, rule->pattern, SYSPROPS_NAME_MAX);
	context->type_spelling = string_at(rules, source, rule->type, SYSPROPS_TEXT_MAX);
	context->file = string_at(rules, source, rule->file, SYSPROPS_TEXT_MAX);
	if (!context->pattern || !context->type_spelling || !context->file ||
	    rule->label >= rules->label_count)
		return -SYSPROPS_E_MALFORMED;

	context->label = &rules->labels[rule->label];
	context->line = rule->line;
	context->type = sysprops_parse_type(context->type_spelling);
	rules->context_patterns[i] = pattern_for(context->pattern, rule->flags, i);
	return context->type == SYSPROPS_TYPE_UNKNOWN ? -SYSPROPS_E_MALFORMED : 0;
}

static int read_contexts(struct sysprops_rules *rules, const struct sysprops_rules_source *source)
{
	u32 count = source->args.context_count;
	struct sysprops_pattern *patterns;

	patterns = kvcalloc(count, sizeof(*patterns), GFP_KERNEL);
	rules->context_patterns = patterns;
	rules->contexts = kvcalloc(count, sizeof(*rules->contexts), GFP_KERNEL);
	if (!patterns || !rules->contexts)
		return -ENOMEM;
	rules->context_count = count;

	for (u32 i = 0; i < count; i++) {
		int err = read_context(rules, source, i);

		if (err)
			return err;
	}

	sort_patterns(patterns, count);
	for (u32 i = 1; i < count; i++)
		if (!sysprops_compare_patterns(&patterns[i - 1], &patterns[i]))
			return -SYSPROPS_E_MALFORMED;
	return 0;
}

static int read_acl(struct sysprops_rules *rules, const struct sysprops_rules_source *source)
{
	const u32 known_flags = SYSPROPS_RULE_EXACT | SYSPROPS_RULE_APP_ID | SYSPROPS_RULE_READ;
	u32 count = source->args.acl_count;

	rules->set_rows = kvcalloc(count, sizeof(*rules->set_rows), GFP_KERNEL);
	rules->grants = kvcalloc(count, sizeof(*rules->grants), GFP_KERNEL);
	if (!rules->set_rows || !rules->grants)
		return -ENOMEM;

	for (u32 i = 0; i < count; i++) {
		const struct sysprops_acl_rule *row = &source->acl[i];
		const char *pattern = string_at(rules, source, row->pattern, SYSPROPS_NAME_MAX);
		struct sysprops_grant *grant = &rules->grants[i];
		u32 at;

		if (row->flags & ~known_flags)
			return -SYSPROPS_E_FLAGS;
		if (!pattern)
			return -SYSPROPS_E_MALFORMED;

		grant->uid = row->uid ? make_kuid(&init_user_ns, row->uid) : INVALID_UID;
		grant->gid = row->gid ? make_kgid(&init_user_ns, row->gid) : INVALID_GID;
		grant->by_app_id = row->flags & SYSPROPS_RULE_APP_ID;
		at = row->flags & SYSPROPS_RULE_READ ? count - ++rules->read_row_count :
						       rules->set_row_count++;
		rules->set_rows[at] = pattern_for(pattern, row->flags, i);
	}

	rules->read_rows = rules->set_rows + rules->set_row_count;
	sort_patterns(rules->set_rows, rules->set_row_count);
	sort_patterns(rules->read_rows, rules->read_row_count);
	return 0;
}

static const struct sysprops_context *find_context(const struct sysprops_rules *rules,
						   struct sysprops_text name)
{
	const struct sysprops_pattern *pattern;

	pattern = sysprops_match_context(rules->context_patterns, rules->context_count, name.data,
					 name.len, rules->flags);
	return pattern ? &rules->contexts[pattern->rule] : &rules->no_context;
}

static int read_source(struct sysprops_rules *rules, struct sysprops_rules_source *source)
{
	u32 size = source->args.strings_size;
	int err;

	swap(rules->strings, source->strings);
	if (size && rules->strings[size - 1])
		return -SYSPROPS_E_MALFORMED;

	rules->loaded = true;
	rules->flags = source->args.flags;
	rules->labels_guard_reads =
		sysprops_lsm_present() && !(rules->flags & SYSPROPS_RULES_NO_READ_CONTROL);

	err = read_labels(rules, source);
	if (!err)
		err = read_contexts(rules, source);
	if (!err)
		err = read_acl(rules, source);
	return err;
}

static void free_rules(struct work_struct *work)
{
	struct sysprops_rules *rules = container_of(work, struct sysprops_rules, free_work);

	for (u32 i = 0; i < rules->label_count; i++) {
		sysprops_probe_destroy(&rules->labels[i].set);
		sysprops_probe_destroy(&rules->labels[i].read);
		cond_resched();
	}
	kvfree(rules->labels);
	kvfree(rules->contexts);
	kvfree(rules->context_patterns);
	kvfree(rules->grants);
	kvfree(rules->set_rows);
	kvfree(rules->strings);
	kfree(rules);
}

struct sysprops_rules *sysprops_rules_new(struct sysprops_rules_source *source,
					  struct workqueue_struct *worker)
{
	struct sysprops_rules *rules = kzalloc(sizeof(*rules), GFP_KERNEL);
	int err;

	if (!rules)
		return ERR_PTR(-ENOMEM);

	refcount_set(&rules->refs, 1);
	rules->worker = worker;
	INIT_WORK(&rules->free_work, free_rules);
	rules->no_context = (struct sysprops_context){
		.label = &rules->no_label,
		.type = SYSPROPS_TYPE_STRING,
		.type_spelling = "string",
		.pattern = "",
		.file = "",
	};

	err = init_label(rules, &rules->no_label, "");
	if (!err && source)
		err = read_source(rules, source);
	if (err) {
		sysprops_rules_put(rules);
		return ERR_PTR(err);
	}
	return rules;
}

struct sysprops_name_rules sysprops_rules_match(const struct sysprops_rules *rules,
						struct sysprops_text name)
{
	return (struct sysprops_name_rules){
		.context = find_context(rules, name),
		.set_row =
			sysprops_match(rules->set_rows, rules->set_row_count, name.data, name.len),
	};
}

/* A value that is staged for the next boot is as secret as the name that it is staged for. */
static const struct sysprops_pattern *find_read_row(const struct sysprops_rules *rules,
						    struct sysprops_text name)
{
	size_t skip = sysprops_stripped_len(name.data, name.len, rules->flags);
	const struct sysprops_pattern *row, *inner;

	if (!rules->read_row_count)
		return NULL;
	row = sysprops_match(rules->read_rows, rules->read_row_count, name.data, name.len);
	if (sysprops_text_starts(name, SYSPROPS_NEXT_BOOT_PREFIX))
		skip = strlen(SYSPROPS_NEXT_BOOT_PREFIX);
	if (!skip || (row && row->len >= skip))
		return row;
	inner = sysprops_match(rules->read_rows, rules->read_row_count, name.data + skip,
			       name.len - skip);
	return inner ?: row;
}

static struct sysprops_read_right right_to_read(const struct sysprops_rules *rules,
						const struct sysprops_context *context,
						struct sysprops_text name)
{
	struct sysprops_read_right right = { .row = find_read_row(rules, name) };

	if (rules->labels_guard_reads)
		right.label = (context ?: find_context(rules, name))->label;
	return right;
}

void sysprops_rules_audience(struct sysprops_rules *rules, const struct sysprops_context *context,
			     struct sysprops_text name, struct sysprops_text value,
			     struct sysprops_audience *audience)
{
	*audience = (struct sysprops_audience){
		.rules = rules,
		.rights[0] = right_to_read(rules, context, name),
	};
	if (sysprops_value_names_property(rules, name) &&
	    sysprops_text_starts(value, SYSPROPS_NET_PREFIX))
		audience->rights[1] = right_to_read(rules, NULL, value);
}
