// SPDX-License-Identifier: MIT
/* propctl app: from signer to seinfo, from seinfo to contexts, and into the app's domain. */
#include "app.h"

#include <errno.h>
#include <grp.h>
#include <string.h>
#include <unistd.h>

#include "parse/apps/mac_permissions.h"
#include "propctl.h"

/* As env(1) has them, so that a failure here does not pass for the command's own. */
#define EXIT_SETUP 125
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

struct lookup {
	struct app_query query;
	struct mac_permissions permissions;
	struct seapp_rules rules;
	struct diag diag;
};

static void read_files(struct lookup *lookup)
{
	struct app_query *query = &lookup->query;
	struct diag *diag = &lookup->diag;
	struct buffer bytes = {};
	struct text text;

	array_for_each(path, &query->certificate_files) {
		if (!file_read(*path, FILE_ANY_KIND, &bytes, NULL, diag))
			mac_add_certificates(&query->signatures, *path, buffer_string(&bytes),
					     bytes.len, diag);
		buffer_free(&bytes);
	}
	array_for_each(path, &query->mac_files) {
		if (!file_read(*path, FILE_ANY_KIND, &bytes, NULL, diag))
			mac_permissions_parse(&lookup->permissions, *path, buffer_string(&bytes),
					      bytes.len, diag);
		buffer_free(&bytes);
	}
	array_for_each(path, &query->seapp_files) {
		if (text_read(&text, *path, FILE_ANY_KIND, diag))
			continue;
		seapp_parse(&lookup->rules, &text, diag);
		text_free(&text);
	}
}

static bool boolean_is_on(const char *name, void *cookie)
{
	struct lookup *lookup = cookie;
	int state;

	if (strings_has(&lookup->query.booleans_off, name))
		return false;
	state = strings_has(&lookup->query.booleans_on, name) ? 1 : app_get_boolean(name);
	if (state < 0) {
		tool_error("no running policy has the boolean %s; give --sebool %s=0 or =1", name,
			   name);
		strings_add(&lookup->query.booleans_off, name);
		lookup->diag.errors++;
	}
	return state > 0;
}

static void print_source(const char *key, const struct place *place)
{
	propctl_print_field(key, "%s:%u", place->file, place->line);
}

static void print_context(const char *key, const char *rule_key, const struct seapp_rule *rule,
			  const char *context)
{
	propctl_print_field(key, "%s", context ? context : "none");
	if (rule)
		print_source(rule_key, &rule->place);
}

/* Prints the answer. Returns the process's context, or NULL after an error. */
static char *resolve(struct lookup *lookup)
{
	struct seapp_app *app = &lookup->query.app;
	const struct mac_seinfo *seinfo =
		mac_permissions_match(&lookup->permissions, &lookup->query.signatures, app->name);
	const struct seapp_rule *process_rule, *data_rule;
	char *process, *data;

	if (!app->seinfo)
		app->seinfo = seinfo ? seinfo->value : MAC_DEFAULT_SEINFO;
	app->boolean_is_on = boolean_is_on;
	app->cookie = lookup;
	process_rule = seapp_match(&lookup->rules, app, SEAPP_DOMAIN, &lookup->diag);
	data_rule = seapp_match(&lookup->rules, app, SEAPP_TYPE, &lookup->diag);
	if (lookup->diag.errors)
		return NULL;
	if (!process_rule) {
		tool_error("no rule gives a domain to user=%s seinfo=%s name=%s", app->user,
			   app->seinfo, app->name);
		return NULL;
	}

	process = seapp_context(process_rule, SEAPP_DOMAIN, app->uid);
	data = data_rule ? seapp_context(data_rule, SEAPP_TYPE, app->uid) : NULL;
	propctl_print_field("user", "%s", app->user);
	propctl_print_field("seinfo", "%s", app->seinfo);
	if (seinfo)
		print_source("seinfo rule", &seinfo->place);
	print_context("process", "process rule", process_rule, process);
	print_context("data", "data rule", data_rule, data);
	free(data);
	return process;
}

static int run_as(uid_t uid, const char *context, char **command)
{
	int error;

	if (!tool_flush())
		return EXIT_SETUP;
	if (setgroups(0, NULL) || setresgid(uid, uid, uid) || setresuid(uid, uid, uid)) {
		tool_error("cannot become uid %u: %s; that needs root", uid, strerror(errno));
		return EXIT_SETUP;
	}
	if (!app_enter_context(context))
		return EXIT_SETUP;

	execvp(command[0], command);
	error = errno;
	tool_error("cannot run %s: %s", command[0], strerror(error));
	return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

int propctl_app(int argc, char **argv)
{
	struct lookup lookup = { .diag.report = diag_to_stderr };
	char *context = NULL;
	int status;

	app_read_query(&lookup.query, argc, argv);
	read_files(&lookup);
	/* With a rule missing, a wider one would answer in its place. */
	if (!lookup.diag.errors)
		context = resolve(&lookup);

	if (!lookup.query.command)
		status = context ? EXIT_SUCCESS : EXIT_FAILURE;
	else if (context)
		status = run_as(lookup.query.app.uid, context, lookup.query.command);
	else
		status = EXIT_SETUP;

	free(context);
	seapp_free(&lookup.rules);
	mac_permissions_free(&lookup.permissions);
	app_free_query(&lookup.query);
	return status;
}
