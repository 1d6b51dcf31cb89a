// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include "lib/text_target.h"
#include "parse/rules/acl.h"

static void parse(struct text *text, struct diag *diag)
{
	struct acl acl = {};

	acl_parse(&acl, text, diag);
	array_for_each(row, &acl)
		require((row->uid || row->gid || (row->flags & SYSPROPS_RULE_READ)) &&
			strlen(row->pattern) <= SYSPROPS_NAME_MAX);
	acl_free(&acl);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
