// SPDX-License-Identifier: MIT
#include "propd/rules.h"

#include <unistd.h>

#include "parse/acl.h"
#include "propd/policy.h"

#define CLASSIC_CONTEXTS "/property_contexts"
#define UPDATED_CONTEXTS "/data/security/property_contexts"

/* The arrays of struct sysprops_rules_args. */
struct tables {
	struct buffer strings;
	struct {
		ARRAY_OF(uint32_t);
	} labels;
	struct {
		ARRAY_OF(struct sysprops_context_rule);
	} contexts;
	struct {
		ARRAY_OF(struct sysprops_acl_rule);
	} acl;
	/* To a uint32_t: a string's offset, and a label's index. */
	struct map offsets;
	struct map label_indexes;
};

static void list_android_contexts(enum dialect dialect, struct strings *paths)
{
	static const char *const partitions[] = { "system", "system_ext", "vendor", "product",
						  "odm" };

	for (size_t i = 0; dialect == DIALECT_MODERN && i < ARRAY_SIZE(partitions); i++) {
		char *path = xasprintf("/%s/etc/selinux/%s_property_contexts", partitions[i],
				       i ? partitions[i] : "plat");
		/* A recovery image keeps the same files at the root. */
		const char *found = access(path, F_OK) ? strrchr(path, '/') : path;

		if (!access(found, F_OK))
			strings_add(paths, found);
		free(path);
	}
	if (dialect == DIALECT_CLASSIC && !access(UPDATED_CONTEXTS, F_OK))
		strings_add(paths, UPDATED_CONTEXTS);
	if (!paths->count)
		strings_add(paths, CLASSIC_CONTEXTS);
}

void rules_read_contexts(struct contexts *contexts, const struct config *config, struct diag *diag)
{
	struct strings paths = {};
	struct text text;

	if (config_is_given(config, "contexts_files"))
		file_list_all(&config->contexts_files, "property_contexts", &paths, diag);
	else
		list_android_contexts(config->dialect, &paths);

	*contexts = (struct contexts){};
	array_for_each(path, &paths) {
		if (!text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, diag))
			contexts_parse(contexts, &text, diag);
		text_free(&text);
	}
	contexts_finish(contexts, config->dialect);
	strings_free(&paths);
}

static void read_acl(struct acl *acl, const struct config *config, struct diag *diag)
{
	struct strings paths = {};
	struct text text;

	if (config->acl)
		file_list_all(&config->acl_files, "acl", &paths, diag);
	*acl = (struct acl){};
	array_for_each(path, &paths) {
		if (!text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, diag))
			acl_parse(acl, &text, diag);
		text_free(&text);
	}
	strings_free(&paths);
}

/* Returns the number that @map has for @key, which is @next if it had none. */
static uint32_t number_of(struct map *map, const char *key, uint32_t next)
{
	struct map_entry *entry = map_entry(map, key);

	if (!entry->value)
		entry->value = memcpy(xcalloc(1, sizeof(next)), &next, sizeof(next));
	return *(uint32_t *)entry->value;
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

static void fill_tables(struct tables *tables, const struct contexts *contexts,
			const struct acl *acl)
{
	add_string(tables, "");
	array_for_each(rule, contexts) {
		struct sysprops_context_rule *row = array_push(&tables->contexts);
		const char *file = rule->place.file;

		row->flags = rule->exact ? SYSPROPS_RULE_EXACT : 0;
		row->pattern = add_string(tables, rule->pattern);
		row->label = add_label(tables, rule->label);
		row->type = add_string(tables, rule->type);
		row->file = add_string(tables,
				       strlen(file) > SYSPROPS_TEXT_MAX ? basename(file) : file);
		row->line = rule->place.line;
	}
	array_for_each(row, acl)
		*array_push(&tables->acl) =
			(struct sysprops_acl_rule){ row->flags, add_string(tables, row->pattern),
						    row->uid, row->gid };
}

static void free_tables(struct tables *tables)
{
	buffer_free(&tables->strings);
	free(tables->labels.items);
	free(tables->contexts.items);
	free(tables->acl.items);
	map_free(&tables->offsets, free);
	map_free(&tables->label_indexes, free);
}

static int check_tables(const struct tables *tables, struct diag *diag)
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
	if (tables->contexts.count || propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return 0;
	diag_error(
		diag, place_at(NULL, 0),
		"SELinux is active, so every name needs a label, but no property_contexts gives one; see contexts_files in propd.conf(5)");
	return -SYSPROPS_E_NO_LABEL;
}

static int send_tables(const struct tables *tables, uint32_t flags, struct diag *diag)
{
	int error = sysprops_load_rules(&(struct sysprops_rules_args){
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
	});

	if (error)
		diag_error(diag, place_at(NULL, 0), "cannot load the rules: %s",
			   sysprops_strerror(error));
	return error;
}

static bool policy_lacks_label(const struct context_rule *rule)
{
	char *name = xasprintf("%s%s", rule->pattern, rule->exact ? "" : "_");
	struct sysprops_explanation about;
	int error = sysprops_explain(name, &about, sizeof(about));

	free(name);
	return !error && !strcmp(about.label, rule->label) &&
	       (about.set_result == -SYSPROPS_E_NO_LABEL ||
		about.read_result == -SYSPROPS_E_NO_LABEL);
}

/* One line for them all: contexts that go with another policy lack hundreds. */
static void report_unknown_labels(const struct contexts *contexts, struct diag *diag)
{
	const struct context_rule *first = NULL;
	struct map seen = {};
	size_t count = 0;

	array_for_each(rule, contexts) {
		if (map_put(&seen, rule->label, &seen) || !policy_lacks_label(rule))
			continue;
		first = first ?: rule;
		count++;
	}
	if (first)
		diag_warning(
			diag, first->place,
			"the SELinux policy lacks %s (%zu of %zu labels in all), and names with such a label are refused; install the policy that goes with these contexts",
			first->label, count, seen.count);
	map_free(&seen, NULL);
}

static int install(const struct propd *propd, const struct contexts *contexts, bool reload,
		   struct diag *diag)
{
	struct tables tables = {};
	struct acl acl;
	int error;

	read_acl(&acl, &propd->config, diag);
	fill_tables(&tables, contexts, &acl);
	error = reload && diag->errors ? -EINVAL : check_tables(&tables, diag);
	if (!error && reload)
		error = policy_reload(&propd->config, diag);
	if (!error)
		error = send_tables(&tables, propd->rules_flags, diag);
	if (!error && propd_selinux() == SYSPROPS_SELINUX_ACTIVE)
		report_unknown_labels(contexts, diag);
	free_tables(&tables);
	acl_free(&acl);
	return error;
}

int rules_load(const struct propd *propd, const struct contexts *contexts, struct diag *diag)
{
	return install(propd, contexts, false, diag);
}

int rules_reload(const struct propd *propd, struct diag *diag)
{
	struct contexts contexts;
	int error;

	rules_read_contexts(&contexts, &propd->config, diag);
	error = install(propd, &contexts, true, diag);
	contexts_free(&contexts);
	return error;
}
