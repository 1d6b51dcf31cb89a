// SPDX-License-Identifier: MIT
#include "file_kind.h"

#include <fnmatch.h>

#include "../common/tool.h"

static const struct {
	const char *word;
	/* These are for fnmatch(). No prop file starts with one of the openings. */
	const char *file_name;
	const char *openings[3];
} kinds[] = {
	[FILE_KIND_CONFIG] = { "config", "*.conf", { NULL } },
	[FILE_KIND_CONTEXTS] = { "contexts", "*contexts", { "*[ \t]*:object_r:*" } },
	[FILE_KIND_ACL] = { "acl", "*acl", { "*[ \t]user=*", "*[ \t]group=*" } },
	[FILE_KIND_PROP] = { "prop", "*.prop", { NULL } },
	[FILE_KIND_RC] = { "rc", "*.rc", { "on[ \t]*", "service[ \t]*", "import[ \t]*.rc" } },
};

enum file_kind file_kind_parse(const char *word)
{
	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++)
		if (!strcmp(word, kinds[kind].word))
			return kind;
	tool_usage_error("the type is prop, contexts, acl, rc or config, not '%s'", word);
}

static bool is_assignment(const char *line)
{
	line += strcspn(line, " \t=");
	return *line == '=' || line[strspn(line, " \t")] == '=';
}

static enum file_kind kind_of_statement(const char *line)
{
	if (!line || *line == '[' || is_assignment(line))
		return FILE_KIND_PROP;
	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++)
		for (size_t i = 0; i < ARRAY_SIZE(kinds->openings) && kinds[kind].openings[i]; i++)
			if (!fnmatch(kinds[kind].openings[i], line, 0))
				return kind;
	return FILE_KIND_PROP;
}

enum file_kind file_kind_guess(const struct input *input)
{
	struct text copy = input->text;
	enum file_kind kind;

	if (!copy.data)
		return FILE_KIND_PROP;
	for (kind = 0; kind < FILE_KIND_COUNT; kind++)
		if (!fnmatch(kinds[kind].file_name, input->path, FNM_CASEFOLD))
			return kind;

	copy.data = xstrdup(copy.data);
	kind = kind_of_statement(text_next_statement(&copy));
	text_free(&copy);
	return kind;
}
