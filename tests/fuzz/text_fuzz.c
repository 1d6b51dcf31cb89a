// SPDX-License-Identifier: MIT
#include <string.h>
#include "lib/text_target.h"
#include "parse/expand.h"

static const char *look_up(void *cookie, const char *name)
{
	(void)cookie;
	return strlen(name) % 2 ? name : NULL;
}

static void parse(struct text *text, struct diag *diag)
{
	const char *line;

	require(strlen(text->data) == text->len && !strchr(text->data, '\r'));
	require(!text->len || text->data[text->len - 1] == '\n');
	while ((line = text_next_line(text)))
		free(expand(line, look_up, NULL, text->place, diag));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
