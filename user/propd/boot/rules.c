// SPDX-License-Identifier: MIT
#include "propd/boot/rules.h"

#include <sys/stat.h>

#include "parse/rules/tables.h"
#include "parse/sources.h"
#include "propd/boot/policy.h"
#include "propd/core/log.h"
#include "propd/core/record.h"

/* Each closed pattern, with the place to mend. */
#define CLOSED_RECORD "closed/"
/* A line for the report while the files have errors. */
#define FAULT_RECORD "rules-fault"
/* The files of the rules in force, a line each. */
#define FILES_RECORD "rules-files"
#define KEPT "the old rules stay in force"
#define REPORTED_MAX 3

void rules_read_contexts(struct contexts *contexts, const struct propd *propd, struct diag *diag)
{
	/* propd must be able to start, and to be told that the files are mended. */
	static const char *const spared[] = { PROPD_READY, SYSPROPS_RELOAD_POLICY, NULL };
	struct place lost = propd->contexts_doubt;
	unsigned int errors = diag->errors;
	struct strings paths = {};
	struct text text;

	sources_list(&propd->config, SOURCE_CONTEXTS, NULL, &paths, diag);
	if (diag->errors > errors)
		lost = place_at("contexts_files", 0);
	*contexts = (struct contexts){};
	array_for_each(path, &paths) {
		int error = text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, diag);

		if (!error)
			contexts_parse(contexts, &text, diag);
		else if (!text_read(&text, *path, 0, &(struct diag){}))
			contexts_distrust(contexts, &text);
		else if (error != -ENOENT)
			lost = place_at(*path, 0);
		text_free(&text);
	}
	/* Without SELinux a label protects nothing, so that is no reason to refuse every set. */
	if (lost.file && propd_selinux() == SYSPROPS_SELINUX_ACTIVE)
		contexts_distrust_all(contexts, lost);
	contexts_close(contexts, spared, propd->config.dialect);
	contexts_finish(contexts, propd->config.dialect);
	strings_free(&paths);
}

/* Returns false if a whole file may be lost. */
static bool read_acl(struct acl *acl, const struct propd *propd, struct diag *diag)
{
	unsigned int errors = diag->errors;
	struct strings paths = {};
	struct text text;
	bool whole;

	sources_list(&propd->config, SOURCE_ACL, NULL, &paths, diag);
	whole = diag->errors == errors && !propd->acl_doubt.file;
	*acl = (struct acl){};
	array_for_each(path, &paths) {
		int error = text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, diag);

		if (!error)
			acl_parse(acl, &text, diag);
		whole &= !error || error == -ENOENT;
		text_free(&text);
	}
	strings_free(&paths);
	if (!whole) {
		acl_free(acl);
		/* What is lost may have had read rows. */
		*array_push(acl) = (struct acl_row){ .pattern = "", .flags = SYSPROPS_RULE_READ };
	}
	return whole;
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
		if (map_put(&seen, rule->label, &seen) ||
		    !strcmp(rule->label, CONTEXTS_CLOSED_LABEL) || !policy_lacks_label(rule))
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

static void note_closed(const struct contexts *contexts)
{
	array_for_each(rule, &contexts->broken)
		record_put(CLOSED_RECORD, rule->pattern, "%s:%u", rule->place.file,
			   rule->place.line);
	if (contexts->broken.count)
		log_error("names that a broken rule was for are closed; see 'propctl status'");
}

static bool is_file(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISREG(status.st_mode);
}

static void note_files(const struct config *config)
{
	struct strings paths = {};
	struct buffer lines = {};
	struct diag quiet = {};

	sources_list(config, SOURCE_CONTEXTS, NULL, &paths, &quiet);
	sources_list(config, SOURCE_ACL, NULL, &paths, &quiet);
	array_for_each(path, &paths)
		if (is_file(*path))
			buffer_printf(&lines, "%s\n", *path);
	record_put(FILES_RECORD, "", "%s", buffer_string(&lines));
	buffer_free(&lines);
	strings_free(&paths);
}

/* Any rule file may be absent, so only the record can tell that its names would fall open. */
static void report_lost_files(struct diag *diag)
{
	char *lines = xstrdup(record_get(FILES_RECORD, "") ?: ""), *rest = lines;

	for (const char *path; (path = strsep(&rest, "\n"));)
		if (*path && !is_file(path))
			diag_error(diag, place_at(path, 0),
				   "has gone; put it back, or run 'propctl reload' to do without");
	free(lines);
}

static int send_tables(const struct propd *propd, const struct tables *tables,
		       const struct contexts *contexts, struct diag *diag)
{
	struct sysprops_rules_args args = tables_args(tables, propd->rules_flags);
	int error = sysprops_load_rules(&args);

	if (error) {
		diag_error(diag, place_at(NULL, 0), "cannot load the rules: %s",
			   sysprops_strerror(error));
		return error;
	}
	propd->on_rules(propd, contexts, diag);
	if (propd_selinux() == SYSPROPS_SELINUX_ACTIVE)
		report_unknown_labels(contexts, diag);
	record_remove(FAULT_RECORD, "");
	note_files(&propd->config);
	return 0;
}

static int install(const struct propd *propd, const struct contexts *contexts,
		   const struct acl *acl, bool with_policy, struct diag *diag)
{
	struct tables tables;
	int error;

	tables_build(&tables, contexts, acl);
	error = check_tables(&tables, diag);
	if (!error && with_policy)
		error = policy_reload(&propd->config, diag);
	error = error ?: send_tables(propd, &tables, contexts, diag);
	tables_free(&tables);
	return error;
}

int rules_load(const struct propd *propd, const struct contexts *contexts, struct diag *diag)
{
	struct sysprops_status_args status = {};
	struct acl acl;
	bool whole = read_acl(&acl, propd, diag);
	int error = sysprops_status(&status, sizeof(status));
	const char *fault;
	bool faulty;

	report_lost_files(diag);
	faulty = diag->errors || propd->config_fault.file;
	if (!error && faulty && status.rules_loads) {
		fault = KEPT;
	} else {
		error = install(propd, contexts, &acl, false, diag);
		fault = whole ? "the rest is in force" :
				"until they are mended only root is admitted";
		if (!error)
			note_closed(contexts);
	}
	/* Files that are empty or outgrow a limit are faults too, unless the configuration names none. */
	if (error && status.rules_loads &&
	    (propd->config.contexts_files.count ||
	     !config_is_given(&propd->config, "contexts_files"))) {
		error = 0;
		faulty = true;
		fault = KEPT;
	}
	if (!error && faulty) {
		log_error("the rules' files have errors; %s", fault);
		record_put(FAULT_RECORD, "", "the files have errors, which are in the log; %s",
			   fault);
	}
	acl_free(&acl);
	return error;
}

int rules_reload(const struct propd *propd, struct diag *diag)
{
	struct place doubt = propd->contexts_doubt.file ? propd->contexts_doubt : propd->acl_doubt;
	struct contexts contexts;
	struct acl acl;
	int error;

	if (doubt.file)
		diag_error(diag, doubt, "mend this line and restart propd");
	rules_read_contexts(&contexts, propd, diag);
	read_acl(&acl, propd, diag);
	error = diag->errors ? -EINVAL : install(propd, &contexts, &acl, true, diag);
	acl_free(&acl);
	contexts_free(&contexts);
	return error;
}

void rules_take_reopened(struct strings *patterns)
{
	if (!record_get(FAULT_RECORD, ""))
		record_list(CLOSED_RECORD, patterns);
	array_for_each(pattern, patterns)
		record_remove(CLOSED_RECORD, *pattern);
}

void rules_report(struct buffer *report)
{
	const char *fault = record_get(FAULT_RECORD, "");
	struct strings closed = {};

	if (fault)
		buffer_printf(report, "rules: %s\n", fault);
	record_list(CLOSED_RECORD, &closed);
	for (size_t i = 0; i < closed.count && i < REPORTED_MAX; i++)
		buffer_printf(report, "closed until %s is mended: %s\n",
			      record_get(CLOSED_RECORD, closed.items[i]),
			      *closed.items[i] ? closed.items[i] : "*");
	if (closed.count > REPORTED_MAX)
		buffer_printf(report, "closed likewise: %zu more\n", closed.count - REPORTED_MAX);
	strings_free(&closed);
}
