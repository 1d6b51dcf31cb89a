// SPDX-License-Identifier: MIT
/* Whatever the file holds, a context has three fields and a level, and nothing unprintable. */
#include <assert.h>
#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "parse/apps/seapp.h"

static void check_context(const struct seapp_rules *rules, enum seapp_key output)
{
	const struct seapp_app app = { 10057, "_app", "org.example", "platform", .target_sdk = 30 };
	const struct seapp_rule *rule = seapp_match(rules, &app, output, &(struct diag){});
	char *context;

	if (!rule)
		return;
	assert(!strchr(rule->values[output], ':'));
	context = seapp_context(rule, output, app.uid);
	for (const char *at = context; *at; at++)
		assert(isgraph((unsigned char)*at));
	free(context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct seapp_rules rules = {};
	struct diag diag = {};
	struct text text;

	if (text_decode(&text, "input", data, size, &diag))
		return 0;
	seapp_parse(&rules, &text, &diag);
	text_free(&text);
	check_context(&rules, SEAPP_DOMAIN);
	check_context(&rules, SEAPP_TYPE);
	seapp_free(&rules);
	return 0;
}
