// SPDX-License-Identifier: MIT
#include "parse/rules/contexts.h"

#include <common/types.h>

#define DEFAULT_LABEL "u:object_r:default_prop:s0"
#define DEFAULT_TYPE "string"

static const char *intern(struct contexts *contexts, const char *string)
{
	return map_entry(&contexts->strings, string)->key;
}

static bool check_label(const char *label, struct place place, struct diag *diag)
{
	size_t colons = 0, len = 0;

	if (!label) {
		diag_error(diag, place, "expected 'NAME LABEL [exact|prefix [TYPE]]'");
		return false;
	}
	for (; sysprops_is_name_char(label[len]) || label[len] == ','; len++)
		colons += label[len] == ':';
	if (!label[len] && colons >= 2 && len <= SYSPROPS_TEXT_MAX)
		return true;
	diag_error(diag, place, "'%s' is not a label, such as " DEFAULT_LABEL, label);
	return false;
}

static bool parse_match(struct context_rule *rule, const char *word, struct diag *diag)
{
	rule->exact = word && !strcmp(word, "exact");
	if (!word || rule->exact || !strcmp(word, "prefix"))
		return true;
	diag_error(diag, rule->place, "expected 'exact' or 'prefix', not '%s'%s", word,
		   *word == '#' ? "; a comment needs a line of its own" : "");
	return false;
}

static bool parse_type(struct contexts *contexts, struct context_rule *rule, char *rest,
		       struct diag *diag)
{
	struct buffer type = {};
	const char *word;

	while ((word = text_next_word(&rest))) {
		buffer_add_string(&type, type.len ? " " : "");
		buffer_add_string(&type, word);
	}
	if (!type.len)
		return true;

	if (type.len > SYSPROPS_TEXT_MAX)
		diag_error(diag, rule->place, "the type is %zu bytes long; the limit is %d",
			   type.len, SYSPROPS_TEXT_MAX);
	else if (sysprops_parse_type(type.data) == SYSPROPS_TYPE_UNKNOWN)
		diag_error(diag, rule->place,
			   "'%s' is not string, bool, int, uint, double, size or enum WORD...",
			   type.data);
	else
		rule->type = intern(contexts, type.data);
	buffer_free(&type);
	return rule->type;
}

static void add_rule(struct contexts *contexts, struct context_rule rule, struct diag *diag)
{
	struct map_entry *entry = map_entry(&contexts->patterns[rule.exact], rule.pattern);
	const struct place *first = entry->value;

	if (first) {
		diag_error(diag, rule.place, "duplicate %s rule for '%s'; the first is at %s:%u",
			   rule.exact ? "exact" : "prefix", *rule.pattern ? rule.pattern : "*",
			   first->file, first->line);
		return;
	}
	rule.pattern = entry->key;
	rule.label = intern(contexts, rule.label);
	entry->value = memcpy(xcalloc(1, sizeof(rule.place)), &rule.place, sizeof(rule.place));
	*array_push(contexts) = rule;
}

static void parse_line(struct contexts *contexts, char *line, struct place place, struct diag *diag)
{
	struct context_rule rule = { .place = place };
	char *pattern;

	if (!text_check_encoding(line, strlen(line), place, diag))
		return;
	pattern = text_next_word(&line);
	rule.label = text_next_word(&line);
	if (!parse_match(&rule, text_next_word(&line), diag))
		return;
	rule.pattern = text_parse_pattern(pattern, rule.exact, place, diag);
	if (rule.pattern && check_label(rule.label, place, diag) &&
	    parse_type(contexts, &rule, line, diag))
		add_rule(contexts, rule, diag);
}

void contexts_parse(struct contexts *contexts, struct text *text, struct diag *diag)
{
	const char *file = intern(contexts, text->place.file);
	char *line;

	while ((line = text_next_statement(text)))
		parse_line(contexts, line, place_at(file, text->place.line), diag);
}

/* Whether @wider ends within the same dot-separated segment as @prefix, and not at a dot. */
static bool shares_segment(const struct sysprops_pattern *prefix,
			   const struct sysprops_pattern *wider)
{
	return wider->len &&
	       !memchr(prefix->text + wider->len - 1, '.', prefix->len - wider->len + 1);
}

/* Android's trie has a level for each segment, and at each consults only the longest prefix. */
static const char *inherited_type(const struct contexts *contexts,
				  const struct sysprops_pattern *pattern)
{
	const struct sysprops_pattern *consulted = NULL;

	for (; pattern; pattern = pattern->wider) {
		if (consulted && shares_segment(consulted, pattern))
			continue;
		if (contexts->items[pattern->rule].type)
			return contexts->items[pattern->rule].type;
		if (!pattern->exact)
			consulted = pattern;
	}
	return DEFAULT_TYPE;
}

void contexts_finish(struct contexts *contexts, enum dialect dialect)
{
	struct context_rule fallback = { "", DEFAULT_LABEL, .place.file = "(built in)" };
	struct sysprops_pattern *sorted;

	if (dialect == DIALECT_MODERN && !map_get(&contexts->patterns[false], ""))
		add_rule(contexts, fallback, &(struct diag){});

	contexts->sorted = sorted = xcalloc(contexts->count, sizeof(*sorted));
	for (size_t i = 0; i < contexts->count; i++) {
		const struct context_rule *rule = &contexts->items[i];

		sorted[i] = (struct sysprops_pattern){ .text = rule->pattern,
						       .len = strlen(rule->pattern),
						       .exact = rule->exact,
						       .rule = i };
	}
	qsort(sorted, contexts->count, sizeof(*sorted), sysprops_compare_patterns);
	sysprops_link_patterns(sorted, contexts->count);

	/* Backwards, so that the wider rules that each one consults still have their own types. */
	for (size_t i = contexts->count; i--;)
		contexts->items[sorted[i].rule].type = inherited_type(contexts, &sorted[i]);
}

const struct context_rule *contexts_match(const struct contexts *contexts, const char *name,
					  enum dialect dialect)
{
	const struct sysprops_pattern *match =
		sysprops_match_context(contexts->sorted, contexts->count, name, strlen(name),
				       dialect_rules_flags(dialect));

	return match ? &contexts->items[match->rule] : NULL;
}

void contexts_free(struct contexts *contexts)
{
	free(contexts->items);
	free(contexts->sorted);
	map_free(&contexts->patterns[false], free);
	map_free(&contexts->patterns[true], free);
	map_free(&contexts->strings, NULL);
	*contexts = (struct contexts){};
}
