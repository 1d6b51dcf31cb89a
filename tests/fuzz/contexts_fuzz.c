// SPDX-License-Identifier: MIT
#include <common/types.h>
#include "lib/text_target.h"
#include "parse/rules/contexts.h"

static void parse(struct text *text, struct diag *diag)
{
	struct contexts contexts = {};

	contexts_parse(&contexts, text, diag);
	contexts_finish(&contexts, DIALECT_MODERN);
	array_for_each(rule, &contexts) {
		const struct context_rule *match =
			contexts_match(&contexts, rule->pattern, DIALECT_MODERN);

		require(match && !strcmp(match->pattern, rule->pattern));
		require(sysprops_parse_type(rule->type) != SYSPROPS_TYPE_UNKNOWN);
	}
	contexts_free(&contexts);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
