// SPDX-License-Identifier: MIT
/* Keeps a mistake in propd.conf from granting more than was meant. */
#include <ctype.h>
#include <string.h>

#include "util/distance.h"
#include "propd/boot/rules.h"

enum consequence {
	CONTEXTS_IN_DOUBT,
	ACL_IN_DOUBT,
	ACL_ON,
	READ_CONTROL_ON,
	ENFORCING_ON,
};

static const struct {
	const char *key;
	enum consequence consequence;
} keys[] = {
	{ "acl", ACL_ON },
	{ "acl_files", ACL_IN_DOUBT },
	{ "android_version", CONTEXTS_IN_DOUBT },
	{ "contexts_files", CONTEXTS_IN_DOUBT },
	{ "dialect", CONTEXTS_IN_DOUBT },
	{ "enforcing", ENFORCING_ON },
	{ "load_policy", ACL_IN_DOUBT },
	{ "policy_file", ACL_IN_DOUBT },
	{ "read_control", READ_CONTROL_ON },
};

static void draw(struct propd *propd, enum consequence consequence, struct place place)
{
	if (consequence == CONTEXTS_IN_DOUBT)
		propd->contexts_doubt = place;
	if (consequence == ACL_IN_DOUBT)
		propd->acl_doubt = place;
	propd->config.acl |= consequence == ACL_ON || consequence == ACL_IN_DOUBT;
	propd->config.read_control |= consequence == READ_CONTROL_ON;
	propd->config.enforcing |= consequence == ENFORCING_ON;
}

static bool is_bad(const char *line)
{
	struct diag quiet = {};
	struct config config;
	struct text text;

	text_decode(&text, "", line, strlen(line), &quiet);
	config_parse(&config, &text, &quiet);
	config_free(&config);
	text_free(&text);
	return quiet.errors;
}

void rules_doubt_config(struct propd *propd, struct text *text)
{
	for (const char *line; (line = text_next_statement(text));) {
		size_t len;

		if (!is_bad(line))
			continue;
		if (!propd->config_fault.file)
			propd->config_fault = text->place;
		while (*line && !isalpha((unsigned char)*line))
			line++;
		len = strcspn(line, "=/");
		while (len && !isalpha((unsigned char)line[len - 1]))
			len--;
		/* The key may have a space within it, or the line may lack its equals sign. */
		for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
			size_t slips = strlen(keys[i].key) > 5 ? 2 : 1;

			if (distance(line, len, keys[i].key) <= slips ||
			    distance(line, strcspn(line, " \t=:"), keys[i].key) <= slips)
				draw(propd, keys[i].consequence, text->place);
		}
	}
}
