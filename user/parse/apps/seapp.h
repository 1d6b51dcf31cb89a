/* SPDX-License-Identifier: MIT */
/* seapp_contexts: which domain an app runs in, and which type its data gets. */
#ifndef SYSPROPS_PARSE_APPS_SEAPP_H
#define SYSPROPS_PARSE_APPS_SEAPP_H

#include "parse/text.h"

enum seapp_key {
	/* Selectors, in their order of precedence. */
	SEAPP_SYSTEM_SERVER,
	SEAPP_EPHEMERAL,
	SEAPP_AUTO_PLAY,
	SEAPP_V2,
	SEAPP_OWNER,
	SEAPP_USER,
	SEAPP_SEINFO,
	SEAPP_NAME,
	SEAPP_PATH,
	SEAPP_SEBOOL,
	SEAPP_PRIVILEGED,
	SEAPP_MIN_TARGET_SDK,
	SEAPP_FROM_RUN_AS,
	SEAPP_ISOLATED_COMPUTE,
	SEAPP_SANDBOX_NEXT,
	SEAPP_SANDBOX_AUDIT,
	/* Outputs. */
	SEAPP_DOMAIN,
	SEAPP_TYPE,
	SEAPP_LEVEL_FROM,
	SEAPP_LEVEL_FROM_UID,
	SEAPP_LEVEL,
	SEAPP_KEYS,
};

#define SEAPP_SELECTORS SEAPP_DOMAIN

struct seapp_rule {
	/* NULL where the key is not given. Those of fixed words are in lower case. */
	char *values[SEAPP_KEYS];
	struct place place;
};

/* A zeroed one is empty. */
struct seapp_rules {
	ARRAY_OF(struct seapp_rule);
};

struct seapp_app {
	uid_t uid;
	const char *user;
	const char *name;
	const char *seinfo;
	bool system_server;
	bool privileged;
	bool ephemeral;
	bool auto_play;
	bool v2;
	unsigned int target_sdk;
	/* Is asked only about a rule whose other selectors match. NULL means all are off. */
	bool (*boolean_is_on)(const char *name, void *cookie);
	void *cookie;
};

/* Adds the text's good lines. The rules borrow its path. With NULL @rules it only checks. */
void seapp_parse(struct seapp_rules *rules, struct text *text, struct diag *diag);
void seapp_free(struct seapp_rules *rules);

/* Returns what user= calls @uid, or NULL if Android has no name for it. */
const char *seapp_user_name(uid_t uid);

/*
 * Returns the matching rule of highest precedence that gives @output, SEAPP_DOMAIN or SEAPP_TYPE,
 * or NULL. If two of equal precedence match, the first wins with a warning.
 */
const struct seapp_rule *seapp_match(const struct seapp_rules *rules, const struct seapp_app *app,
				     enum seapp_key output, struct diag *diag);

/* Returns the context that @rule gives as @output, for the caller to free. */
char *seapp_context(const struct seapp_rule *rule, enum seapp_key output, uid_t uid);

#endif /* SYSPROPS_PARSE_APPS_SEAPP_H */
