// SPDX-License-Identifier: MIT
#include "file_kind.h"

#include <fnmatch.h>

#include "../common/tool.h"

static const struct {
	const char *word;
	/* These are for fnmatch(). No prop file starts with one of the openings. */
	const char *file_names[5];
	const char *openings[3];
} kinds[] = {
	[FILE_KIND_CONFIG] = { "config", { "*.conf" }, { NULL } },
	[FILE_KIND_CONTEXTS] = { "contexts", { "*contexts" }, { "*[ \t]*:object_r:*" } },
	[FILE_KIND_ACL] = { "acl", { "*acl" }, { "*[ \t]user=*", "*[ \t]group=*" } },
	[FILE_KIND_PROP] = { "prop", { "*.prop" }, { NULL } },
	[FILE_KIND_RC] = { "rc", { "*.rc" }, { "on[ \t]*", "service[ \t]*", "import[ \t]*.rc" } },
	[FILE_KIND_SEAPP] = { NULL,
			      { "*seapp_contexts" },
			      { "isSystemServer=* domain=*", "user=* domain=*" } },
	[FILE_KIND_MAC] = { NULL, { "*mac_permissions*.xml" }, { "<[?]xml*", "<policy*" } },
	[FILE_KIND_OTHER] = { NULL,
			      { "*file_contexts", "*file_contexts.bin", "*service_contexts",
				"*_key_contexts", "*genfs_contexts" },
			      { NULL } },
};

enum file_kind file_kind_parse(const char *word)
{
	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++)
		if (kinds[kind].word && !strcmp(word, kinds[kind].word))
			return kind;
	tool_usage_error("the type is prop, contexts, acl, rc or config, not '%s'", word);
}

static bool is_assignment(const char *line)
{
	line += strcspn(line, " \t=");
	return *line == '=' || line[strspn(line, " \t")] == '=';
}

static bool matches(const char *const *patterns, size_t count, const char *text, int flags)
{
	for (size_t i = 0; i < count && patterns[i]; i++)
		if (!fnmatch(patterns[i], text, flags))
			return true;
	return false;
}

static bool opens(enum file_kind kind, const char *line)
{
	return matches(kinds[kind].openings, ARRAY_SIZE(kinds->openings), line, 0);
}

static enum file_kind kind_of_statement(const char *line)
{
	if (opens(FILE_KIND_SEAPP, line))
		return FILE_KIND_SEAPP;
	if (*line == '[' || is_assignment(line))
		return FILE_KIND_PROP;
	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++)
		if (opens(kind, line))
			return kind;
	return FILE_KIND_PROP;
}

enum file_kind file_kind_guess(const struct input *input)
{
	const char *at = input->text.data;
	enum file_kind kind;
	char *line;

	if (!at)
		return FILE_KIND_PROP;
	/* Backwards, because the later kinds have the narrower names. */
	for (kind = FILE_KIND_COUNT; kind--;)
		if (matches(kinds[kind].file_names, ARRAY_SIZE(kinds->file_names), input->path,
			    FNM_CASEFOLD))
			return kind;

	while (*(at += strspn(at, " \t\v\f\n")) == '#')
		at += strcspn(at, "\n");
	line = xstrndup(at, strcspn(at, "\n"));
	kind = kind_of_statement(text_trim(line));
	free(line);
	return kind;
}
