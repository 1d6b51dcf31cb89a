// SPDX-License-Identifier: MIT
#include "propd/boot/doubt.h"

#include <ctype.h>
#include <string.h>

#define KEY_MAX 32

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

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* Returns how many characters must be added, dropped or changed to make @key of @word. */
static size_t distance(const char *word, size_t len, const char *key)
{
	size_t costs[KEY_MAX + 1], key_len = strlen(key);

	for (size_t j = 0; j <= key_len; j++)
		costs[j] = j;
	for (size_t i = 0; i < len; i++) {
		size_t diagonal = costs[0]++;

		for (size_t j = 0; j < key_len; j++) {
			size_t changed = diagonal + (tolower((unsigned char)word[i]) != key[j]);

			diagonal = costs[j + 1];
			costs[j + 1] = least(changed, least(costs[j], diagonal) + 1);
		}
	}
	return costs[key_len];
}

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

void doubt_config(struct propd *propd, struct text *text)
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
		for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
			if (least(distance(line, len, keys[i].key),
				  distance(line, strcspn(line, " \t=:"), keys[i].key)) <=
			    least(2, strlen(keys[i].key) / 3))
				draw(propd, keys[i].consequence, text->place);
	}
}
