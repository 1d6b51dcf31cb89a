// SPDX-License-Identifier: MIT
/* What is done alike for files that are named and for a whole tree. */
#include "check.h"
#include "parse/apps/mac_permissions.h"
#include "parse/apps/seapp.h"
#include "parse/props/boot.h"
#include "parse/rc/lint.h"
#include "parse/rules/tables.h"

void check_take_config(struct check *check, struct text *text)
{
	config_free(&check->config);
	config_parse(&check->config, text, &check->diag);
	if (check->release)
		config_set_release(&check->config, check->release);
	check->props.release = check->config.release;
	check->props.dialect = check->config.dialect;
}

static void read_cmdline(struct check *check)
{
	struct text text;

	if (!text_decode(&text, "--cmdline", check->cmdline, strlen(check->cmdline), &check->diag))
		boot_parse_cmdline(&check->props, &text);
	text_free(&text);
}

/* The counts come first, because tables that are far too large would take much memory to build. */
static void check_limits(struct check *check)
{
	struct tables tables = { .contexts.count = check->contexts.count,
				 .acl.count = check->acl.count };

	if (tables_check(&tables, &check->diag))
		return;
	tables_build(&tables, &check->contexts, &check->acl);
	tables_check(&tables, &check->diag);
	tables_free(&tables);
}

void check_finish_rules(struct check *check)
{
	contexts_finish(&check->contexts, check->config.dialect);
	if (check->has_contexts)
		check->props.contexts = &check->contexts;
	check_limits(check);
	if (check->cmdline)
		read_cmdline(check);
}

void check_seapp(struct check *check, struct text *text)
{
	seapp_parse(NULL, text, &check->diag);
}

void check_mac_permissions(struct check *check, const char *path, const char *bytes, size_t len)
{
	struct mac_permissions permissions = {};

	if (!WITH_EXPAT) {
		diag_note(&check->diag, place_at(path, 0),
			  "not checked: that needs a build with WITH_EXPAT=1");
		return;
	}
	mac_permissions_parse(&permissions, path, bytes, len, &check->diag);
	mac_permissions_free(&permissions);
}

const char *check_look_up(void *cookie, const char *name)
{
	const struct check *check = cookie;

	return map_get(&check->sets, name) ?: props_value(&check->props, name);
}

/* A set of sys.powerctl fires events too. */
static bool is_asked_about(void *cookie, const struct rc_action *action)
{
	const struct check *check = cookie;

	if (action->event)
		return strings_has(&check->asked, action->event) ||
		       strings_has(&check->asked, SYSPROPS_POWERCTL);
	array_for_each(condition, &action->conditions)
		if (strings_has(&check->asked, condition->name))
			return true;
	return false;
}

struct rc_source check_rc_source(struct check *check, const struct release *release)
{
	return (struct rc_source){
		.lookup = check_look_up,
		.cookie = check,
		.diag = &check->diag,
		.root = check->root,
		.bare_names = release_has_bare_names(release, check->root),
		.keeps = is_asked_about,
	};
}

static const char *type_of(void *cookie, const char *name)
{
	const struct check *check = cookie;
	const struct context_rule *rule =
		contexts_match(&check->contexts, name, check->config.dialect);

	return rule ? rule->type : NULL;
}

void check_finish_rc(struct check *check, const char *tree)
{
	rc_lint(&check->script, &(struct rc_lint){ &check->diag, type_of, check,
						   &check->config.systemd_units, tree });
}
