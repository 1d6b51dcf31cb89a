// SPDX-License-Identifier: MIT
#include "argument.h"

#include <common/syntax.h>

#include "parse/text.h"
#include "tool.h"

static void report_fault(void *cookie, enum diag_level level, const char *message)
{
	(void)cookie;
	(void)level;
	tool_error("%s", message);
}

static struct diag diag = { .report = report_fault };
static const struct place nowhere;

/* The parsers check this too, but their advice is about a file. */
static bool is_utf8(const char *noun, const char *text)
{
	if (sysprops_check_value(text, strlen(text)) != -SYSPROPS_E_ENCODING)
		return true;
	tool_error("error: the %s is not valid UTF-8", noun);
	return false;
}

bool argument_check_name(const char *name)
{
	return is_utf8("name", name) && text_check_name(name, nowhere, &diag);
}

bool argument_check_value(const char *value)
{
	return is_utf8("value", value) && text_check_value(value, nowhere, &diag);
}

bool argument_take_prefixes(char **prefixes)
{
	for (char **word = prefixes; *word; word++) {
		if (!is_utf8("prefix", *word) || !text_parse_pattern(*word, false, nowhere, &diag))
			return false;
		if (!strcmp(*word, "*"))
			**word = '\0';
	}
	return true;
}
