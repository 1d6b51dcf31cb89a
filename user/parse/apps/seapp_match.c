// SPDX-License-Identifier: MIT
/* Chooses the rule of seapp_contexts for an app, and works out its MLS level. */
#include <limits.h>
#include <linux/sysprops.h>
#include <string.h>
#include <strings.h>

#include "parse/apps/seapp.h"

#define FIRST_APP_ID 10000
#define FIRST_ISOLATED_ID 99000

/* The first of the two blocks of 256 categories that stand for an app id, or for a user. */
#define APP_CATEGORIES 0
#define USER_CATEGORIES 512

static const struct {
	uid_t id;
	const char *name;
} android_users[] = {
	{ 0, "root" },
	{ 1000, "system" },
	{ 1001, "radio" },
	{ 1002, "bluetooth" },
	{ 1010, "wifi" },
	{ 1013, "media" },
	{ 1014, "dhcp" },
	{ 1016, "vpn" },
	{ 1027, "nfc" },
	{ 1037, "shared_relro" },
	{ 1053, "webview_zygote" },
	{ 1068, "secure_element" },
	{ 1073, "network_stack" },
	{ 1083, "uwb" },
	{ 2000, "shell" },
};

const char *seapp_user_name(uid_t uid)
{
	uid_t app_id = uid % SYSPROPS_UIDS_PER_USER;

	if (app_id >= FIRST_APP_ID)
		return app_id >= FIRST_ISOLATED_ID ? "_isolated" : "_app";
	for (size_t i = 0; i < ARRAY_SIZE(android_users); i++)
		if (android_users[i].id == app_id)
			return android_users[i].name;
	return NULL;
}

static bool is_word(const char *value, const char *word)
{
	return value && !strcmp(value, word);
}

static bool is_true(const char *value)
{
	return is_word(value, "true");
}

static bool is_prefix(const char *pattern)
{
	return pattern[strlen(pattern) - 1] == '*';
}

static bool pattern_matches(const char *pattern, const char *text)
{
	if (is_prefix(pattern))
		return !strncasecmp(pattern, text, strlen(pattern) - 1);
	return !strcasecmp(pattern, text);
}

static bool selector_matches(enum seapp_key key, const char *value, const struct seapp_app *app)
{
	switch (key) {
	case SEAPP_SYSTEM_SERVER:
		return is_true(value) == app->system_server;
	case SEAPP_EPHEMERAL:
		return !value || is_true(value) == app->ephemeral;
	case SEAPP_AUTO_PLAY:
		return !value || is_true(value) == app->auto_play;
	case SEAPP_V2:
		/* Android installs an instant app only if it asks for the second sandbox. */
		return !value || is_true(value) == (app->v2 || app->ephemeral);
	case SEAPP_OWNER:
		return !value || is_true(value) == (app->uid < SYSPROPS_UIDS_PER_USER);
	case SEAPP_USER:
		return !value || pattern_matches(value, app->user);
	case SEAPP_SEINFO:
		return !value || !strcasecmp(value, app->seinfo);
	case SEAPP_NAME:
		return !value || pattern_matches(value, app->name);
	case SEAPP_PATH:
		/* Such a rule is for some files within the app's data, not for the whole. */
		return !value;
	case SEAPP_SEBOOL:
		return true;
	case SEAPP_PRIVILEGED:
		return !value || is_true(value) == app->privileged;
	case SEAPP_MIN_TARGET_SDK:
		return !value || strtoull(value, NULL, 10) <= app->target_sdk;
	default:
		/* The other flags mark processes that are not an app's own. */
		return !is_true(value);
	}
}

static bool rule_matches(const struct seapp_rule *rule, const struct seapp_app *app)
{
	const char *boolean = rule->values[SEAPP_SEBOOL];

	for (enum seapp_key key = 0; key < SEAPP_SELECTORS; key++)
		if (!selector_matches(key, rule->values[key], app))
			return false;
	return !boolean || (app->boolean_is_on && app->boolean_is_on(boolean, app->cookie));
}

/* Of two rules that match, the one with the higher rank in the first key that differs wins. */
static unsigned long long rank(enum seapp_key key, const char *value)
{
	if (!value)
		return 0;

	switch (key) {
	case SEAPP_USER:
	case SEAPP_NAME:
		return is_prefix(value) ? strlen(value) : ULLONG_MAX;
	case SEAPP_MIN_TARGET_SDK:
		return strtoull(value, NULL, 10);
	case SEAPP_EPHEMERAL:
	case SEAPP_AUTO_PLAY:
	case SEAPP_V2:
	case SEAPP_OWNER:
	case SEAPP_SEINFO:
	case SEAPP_SEBOOL:
	case SEAPP_PRIVILEGED:
		return 1;
	default:
		return 0;
	}
}

static int compare_precedence(const struct seapp_rule *a, const struct seapp_rule *b)
{
	for (enum seapp_key key = 0; key < SEAPP_SELECTORS; key++) {
		unsigned long long left = rank(key, a->values[key]);
		unsigned long long right = rank(key, b->values[key]);

		if (left != right)
			return left > right ? 1 : -1;
	}
	return 0;
}

const struct seapp_rule *seapp_match(const struct seapp_rules *rules, const struct seapp_app *app,
				     enum seapp_key output, struct diag *diag)
{
	const struct seapp_rule *best = NULL, *tied = NULL;

	array_for_each(rule, rules) {
		int order = best ? compare_precedence(rule, best) : 1;

		if (order < 0 || !rule->values[output] || !rule_matches(rule, app))
			continue;
		if (order)
			best = rule;
		tied = order ? NULL : rule;
	}
	if (tied)
		diag_warning(diag, tied->place, "this rule fits as well as %s:%u, which is used",
			     best->place.file, best->place.line);
	return best;
}

static void add_categories(struct buffer *context, char separator, unsigned int first,
			   unsigned int id)
{
	buffer_printf(context, "%cc%u,c%u", separator, first + (id & 0xff),
		      first + 256 + (id >> 8 & 0xff));
}

char *seapp_context(const struct seapp_rule *rule, enum seapp_key output, uid_t uid)
{
	const char *from = rule->values[SEAPP_LEVEL_FROM], *level = rule->values[SEAPP_LEVEL];
	bool from_user = is_word(from, "user") || is_word(from, "all");
	bool from_app = is_word(from, "app") || is_word(from, "all") ||
			(!from && is_true(rule->values[SEAPP_LEVEL_FROM_UID]));
	uid_t app_id = uid % SYSPROPS_UIDS_PER_USER;
	struct buffer context = {};

	if (app_id >= FIRST_APP_ID)
		app_id -= app_id >= FIRST_ISOLATED_ID ? FIRST_ISOLATED_ID : FIRST_APP_ID;

	buffer_printf(&context, "u:%s:%s:%s", output == SEAPP_DOMAIN ? "r" : "object_r",
		      rule->values[output], level && !from_app && !from_user ? level : "s0");
	if (from_app)
		add_categories(&context, ':', APP_CATEGORIES, app_id);
	if (from_user)
		add_categories(&context, from_app ? ',' : ':', USER_CATEGORIES,
			       uid / SYSPROPS_UIDS_PER_USER);
	return buffer_take(&context);
}
