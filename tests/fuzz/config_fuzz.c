// SPDX-License-Identifier: MIT
#include "lib/text_target.h"
#include "parse/config.h"

static void parse(struct text *text, struct diag *diag)
{
	struct config config;

	config_parse(&config, text, diag);
	require(*config.run_dir == '/' && *config.persist_dir == '/');
	array_for_each(path, &config.prop_files)
		require(**path == '/');
	config_free(&config);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
