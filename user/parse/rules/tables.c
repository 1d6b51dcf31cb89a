// SPDX-License-Identifier: MIT
#include "parse/rules/tables.h"

#include <errno.h>

#include "util/file_name.h"

struct numbered {
	uint32_t number;

	POOL_KEY(key);
};

/* Returns the number that @pool has for @key, which is @next if it had none. */
static uint32_t number_of(struct pool *pool, const char *key, uint32_t next)
{
	const struct numbered *known = pool_get(pool, key, struct numbered, key);

	if (known)
		return known->number;
	pool_put(pool, key, struct numbered, key, 0)->number = next;
	return next;
}

static uint32_t add_string(struct tables *tables, const char *string)
{
	uint32_t offset = number_of(&tables->offsets, string, tables->strings.len);

	if (offset == tables->strings.len)
		buffer_add(&tables->strings, string, strlen(string) + 1);
	return offset;
}

static uint32_t add_label(struct tables *tables, const char *label)
{
	uint32_t index = number_of(&tables->label_indexes, label, tables->labels.count);

	if (index == tables->labels.count)
		*array_push(&tables->labels) = add_string(tables, label);
	return index;
}

void tables_build(struct tables *tables, const struct contexts *contexts, const struct acl *acl)
{
	*tables = (struct tables){};
	add_string(tables, "");
	array_for_each(rule, contexts) {
		struct sysprops_context_rule *row = array_push(&tables->contexts);
		const char *file = rule->place.file;

		row->flags = rule->exact ? SYSPROPS_RULE_EXACT : 0;
		row->pattern = add_string(tables, rule->pattern);
		row->label = add_label(tables, rule->label);
		row->type = add_string(tables, rule->type);
		row->file = add_string(tables,
				       strlen(file) > SYSPROPS_TEXT_MAX ? file_name(file) : file);
		row->line = rule->place.line;
	}
	array_for_each(row, acl)
		*array_push(&tables->acl) =
			(struct sysprops_acl_rule){ row->flags, add_string(tables, row->pattern),
						    row->uid, row->gid };
}

void tables_free(struct tables *tables)
{
	buffer_free(&tables->strings);
	free(tables->labels.items);
	free(tables->contexts.items);
	free(tables->acl.items);
	pool_free(&tables->offsets);
	pool_free(&tables->label_indexes);
}

int tables_check(const struct tables *tables, struct diag *diag)
{
	const struct {
		const char *what;
		size_t count, limit;
	} limits[] = {
		{ "labels", tables->labels.count, SYSPROPS_LABELS_MAX },
		{ "context rules", tables->contexts.count, SYSPROPS_RULES_MAX },
		{ "ACL rows", tables->acl.count, SYSPROPS_RULES_MAX },
		{ "bytes of rules", tables->strings.len, SYSPROPS_STRINGS_MAX },
	};

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		if (limits[i].count <= limits[i].limit)
			continue;
		diag_error(diag, place_at(NULL, 0), "there are %zu %s; the limit is %zu",
			   limits[i].count, limits[i].what, limits[i].limit);
		return -E2BIG;
	}
	return 0;
}

struct sysprops_rules_args tables_args(const struct tables *tables, uint32_t flags)
{
	return (struct sysprops_rules_args){
		.size = sizeof(struct sysprops_rules_args),
		.flags = flags,
		.strings = (uintptr_t)tables->strings.data,
		.labels = (uintptr_t)tables->labels.items,
		.contexts = (uintptr_t)tables->contexts.items,
		.acl = (uintptr_t)tables->acl.items,
		.strings_size = tables->strings.len,
		.label_count = tables->labels.count,
		.context_count = tables->contexts.count,
		.acl_count = tables->acl.count,
	};
}
