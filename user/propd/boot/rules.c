// SPDX-License-Identifier: MIT
#include "propd/boot/rules.h"

#include "parse/rules/tables.h"
#include "parse/sources.h"
#include "propd/boot/policy.h"

void rules_read_contexts(struct contexts *contexts, const struct config *config, struct diag *diag)
{
	struct strings paths = {};
	struct text text;

	sources_list(config, SOURCE_CONTEXTS, NULL, &paths, diag);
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

	sources_list(config, SOURCE_ACL, NULL, &paths, diag);
	*acl = (struct acl){};
	array_for_each(path, &paths) {
		if (!text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, diag))
			acl_parse(acl, &text, diag);
		text_free(&text);
	}
	strings_free(&paths);
}

static int check_tables(const struct tables *tables, struct diag *diag)
{
	if (tables->contexts.count || propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return tables_check(tables, diag);
	diag_error(
		diag, place_at(NULL, 0),
		"SELinux is active, so every name needs a label, but no property_contexts gives one; see contexts_files in propd.conf(5)");
	return -SYSPROPS_E_NO_LABEL;
}

static int send_tables(const struct tables *tables, uint32_t flags, struct diag *diag)
{
	struct sysprops_rules_args args = tables_args(tables, flags);
	int error = sysprops_load_rules(&args);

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
	struct tables tables;
	struct acl acl;
	int error;

	read_acl(&acl, &propd->config, diag);
	tables_build(&tables, contexts, &acl);
	error = reload && diag->errors ? -EINVAL : check_tables(&tables, diag);
	if (!error && reload)
		error = policy_reload(&propd->config, diag);
	if (!error)
		error = send_tables(&tables, propd->rules_flags, diag);
	if (!error && propd_selinux() == SYSPROPS_SELINUX_ACTIVE)
		report_unknown_labels(contexts, diag);
	tables_free(&tables);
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
