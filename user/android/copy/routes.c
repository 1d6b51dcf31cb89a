// SPDX-License-Identifier: MIT
#include "android/copy/routes.h"

#include "propd/core/log.h"

static int parse(struct contexts *contexts, const char *path, const struct buffer *bytes)
{
	struct diag diag = { .report = diag_to_log };
	struct text text;
	int error = text_decode(&text, path, buffer_string(bytes), bytes->len, &diag);

	*contexts = (struct contexts){};
	if (!error)
		contexts_parse(contexts, &text, &diag);
	text_free(&text);
	/* This dialect has a rule for every name, and matches as bionic does. */
	contexts_finish(contexts, DIALECT_MODERN);
	return error;
}

/* ro.X is matched as X, unless a rule that starts with "ro." matches. */
static void add_read_only_twin(const struct contexts *contexts, struct context_rule rule,
			       struct buffer *lines)
{
	char *twin = xasprintf(SYSPROPS_RO_PREFIX "%s", rule.pattern);
	const struct sysprops_pattern *match =
		sysprops_match(contexts->sorted, contexts->count, twin, strlen(twin));

	if (match && match->exact && !rule.exact)
		match = match->wider;
	rule.pattern = twin;
	if (strlen(twin) <= SYSPROPS_NAME_MAX && !strstr(twin, "..") && !strchr(twin, '$') &&
	    (!match || match->len < strlen(SYSPROPS_RO_PREFIX)))
		contexts_format_rule(&rule, lines);
	free(twin);
}

int routes_read(struct contexts *routes, const char *path, enum dialect dialect)
{
	struct diag quiet = {};
	struct buffer lines = {};
	int error = file_read(path, FILE_TRUSTED, &lines, NULL, &quiet);

	*routes = (struct contexts){};
	error = error ?: parse(routes, path, &lines);
	if (!error && dialect_rules_flags(dialect) & SYSPROPS_RULES_STRIP_RO) {
		array_for_each(rule, routes)
			add_read_only_twin(routes, *rule, &lines);
		contexts_free(routes);
		error = parse(routes, path, &lines);
	}
	buffer_free(&lines);
	return error;
}

const char *routes_label(const struct contexts *routes, const char *name)
{
	return contexts_match(routes, name, DIALECT_MODERN)->label;
}
