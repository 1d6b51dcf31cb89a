// SPDX-License-Identifier: MIT
#include "parse/apps/seapp.h"

#include <common/types.h>
#include <ctype.h>
#include <strings.h>

#define BOOLEAN "true false"
#define DIGITS "0123456789"
#define IDENTIFIER DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.-"

static const struct {
	const char *name;
	/* The value is one of these words, or is made of these characters, or else is free. */
	const char *words;
	const char *characters;
} keys[SEAPP_KEYS] = {
	[SEAPP_SYSTEM_SERVER] = { "isSystemServer", .words = BOOLEAN },
	[SEAPP_EPHEMERAL] = { "isEphemeralApp", .words = BOOLEAN },
	[SEAPP_AUTO_PLAY] = { "isAutoPlayApp", .words = BOOLEAN },
	[SEAPP_V2] = { "isV2App", .words = BOOLEAN },
	[SEAPP_OWNER] = { "isOwner", .words = BOOLEAN },
	[SEAPP_USER] = { "user", .characters = IDENTIFIER "*" },
	[SEAPP_SEINFO] = { "seinfo", .characters = IDENTIFIER },
	[SEAPP_NAME] = { "name", .characters = IDENTIFIER ":*" },
	[SEAPP_PATH] = { .name = "path" },
	[SEAPP_SEBOOL] = { "sebool", .characters = IDENTIFIER },
	[SEAPP_PRIVILEGED] = { "isPrivApp", .words = BOOLEAN },
	[SEAPP_MIN_TARGET_SDK] = { "minTargetSdkVersion", .characters = DIGITS },
	[SEAPP_FROM_RUN_AS] = { "fromRunAs", .words = BOOLEAN },
	[SEAPP_ISOLATED_COMPUTE] = { "isIsolatedComputeApp", .words = BOOLEAN },
	[SEAPP_SANDBOX_NEXT] = { "isSdkSandboxNext", .words = BOOLEAN },
	[SEAPP_SANDBOX_AUDIT] = { "isSdkSandboxAudit", .words = BOOLEAN },
	[SEAPP_DOMAIN] = { "domain", .characters = IDENTIFIER },
	[SEAPP_TYPE] = { "type", .characters = IDENTIFIER },
	[SEAPP_LEVEL_FROM] = { "levelFrom", .words = "none app user all" },
	[SEAPP_LEVEL_FROM_UID] = { "levelFromUid", .words = BOOLEAN },
	[SEAPP_LEVEL] = { "level", .characters = IDENTIFIER ":," },
};

static bool check_value(enum seapp_key key, char *value, struct place place, struct diag *diag)
{
	const char *words = keys[key].words, *characters = keys[key].characters;
	const char *stray = characters ? value + strspn(value, characters) : "";

	for (char *at = value; words && *at; at++)
		*at = (char)tolower((unsigned char)*at);

	if (!*value)
		diag_error(diag, place, "%s has no value", keys[key].name);
	else if (words && !sysprops_is_one_of(value, strlen(value), words))
		diag_error(diag, place, "%s is '%s', and must be one of: %s", keys[key].name, value,
			   words);
	else if (*stray)
		diag_error(diag, place, "%s cannot hold '%.*s'", keys[key].name,
			   (int)sysprops_utf8_len(stray, strlen(stray)), stray);
	else
		return true;
	return false;
}

static bool parse_pair(struct seapp_rule *rule, char *pair, struct diag *diag)
{
	char *value = pair;
	const char *name = strsep(&value, "=");
	enum seapp_key key = 0;

	while (key < SEAPP_KEYS && strcasecmp(name, keys[key].name) != 0)
		key++;

	if (!value)
		diag_error(diag, rule->place, "expected key=value with no spaces, not '%s'", name);
	else if (key == SEAPP_KEYS)
		diag_error(diag, rule->place, "unknown key '%s'", name);
	else if (rule->values[key])
		diag_error(diag, rule->place, "%s is given twice", keys[key].name);
	else if (check_value(key, value, rule->place, diag))
		return (rule->values[key] = xstrdup(value));
	return false;
}

static void free_rule(struct seapp_rule *rule)
{
	for (int key = 0; key < SEAPP_KEYS; key++)
		free(rule->values[key]);
}

static bool parse_rule(struct seapp_rule *rule, char *line, struct diag *diag)
{
	char *word = text_next_word(&line);

	/* These are assertions for Android's build, and give nothing to an app. */
	if (!word || !strcasecmp(word, "neverallow"))
		return false;

	for (; word && *word != '#'; word = text_next_word(&line))
		if (!text_check_encoding(word, strlen(word), rule->place, diag) ||
		    !parse_pair(rule, word, diag))
			return false;
	if (rule->values[SEAPP_DOMAIN] || rule->values[SEAPP_TYPE])
		return true;
	diag_error(diag, rule->place, "the rule gives neither a domain nor a type");
	return false;
}

void seapp_parse(struct seapp_rules *rules, struct text *text, struct diag *diag)
{
	for (char *line; (line = text_next_statement(text));) {
		struct seapp_rule rule = { .place = text->place };

		if (parse_rule(&rule, line, diag) && rules)
			*array_push(rules) = rule;
		else
			free_rule(&rule);
	}
}

void seapp_free(struct seapp_rules *rules)
{
	array_for_each(rule, rules)
		free_rule(rule);
	free(rules->items);
	*rules = (struct seapp_rules){};
}
