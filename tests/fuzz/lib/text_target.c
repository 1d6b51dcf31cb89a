// SPDX-License-Identifier: MIT
#include "text_target.h"

static void check_message(void *cookie, enum diag_level level, const char *message)
{
	(void)cookie;
	(void)level;
	for (; *message; message++)
		require((unsigned char)*message >= ' ');
}

int fuzz_text(const uint8_t *data, size_t size, void (*parse)(struct text *text, struct diag *diag))
{
	struct diag diag = { .report = check_message };
	struct text text;

	/* No import relative to this path can reach a file. */
	if (!text_decode(&text, "/dev/null/input", data, size, &diag))
		parse(&text, &diag);
	text_free(&text);
	return 0;
}
