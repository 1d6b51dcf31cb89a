// SPDX-License-Identifier: MIT
#include "lib/text_target.h"
#include "parse/props/boot.h"

static void parse(struct text *text, struct diag *diag)
{
	struct props props = { .diag = diag };
	struct text copy = *text;

	copy.data = xstrdup(text->data);
	boot_parse_cmdline(&props, text);
	boot_parse_bootconfig(&props, &copy);
	pool_for_each(key, &props.by_name)
		require(sysprops_has_prefix(key, strlen(key), "ro.boot."));
	text_free(&copy);
	props_free(&props);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
