// SPDX-License-Identifier: MIT
#include "parse/rules/contexts.h"

#include <common/types.h>

#define DEFAULT_LABEL "u:object_r:default_prop:s0"
#define DEFAULT_TYPE "string"

struct pattern {
	uint32_t rule;

	POOL_KEY(text);
};

static const struct context_rule *find_rule(const struct contexts *contexts, const char *text,
					    bool exact)
{
	const struct pattern *pattern =
		pool_get(&contexts->patterns[exact], text, struct pattern, text);

	return pattern ? &contexts->items[pattern->rule] : NULL;
}

static const char *intern(struct contexts *contexts, const char *string)
{
	return pool_intern(&contexts->strings, string);
}

static bool check_label(const char *label, struct place place, struct diag *diag)
{
	size_t colons = 0, len = 0;

	if (!label) {
		diag_error(diag, place, "expected 'NAME LABEL [exact|prefix [TYPE]]'");
		return false;
	}
	if (!strcmp(label, CONTEXTS_NO_LABEL))
		return true;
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
	diag_error(diag, rule->place, "expected 'exact' or 'prefix', not '%s'", word);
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

/* The first of two rules stands, as vendors' files repeat the platform's names. */
static void add_rule(struct contexts *contexts, struct context_rule rule, struct diag *diag)
{
	const struct context_rule *first = find_rule(contexts, rule.pattern, rule.exact);
	struct pattern *pattern;

	if (first) {
		diag_error(diag, rule.place, "duplicate %s rule for '%s'; the first is at %s:%u",
			   rule.exact ? "exact" : "prefix", *rule.pattern ? rule.pattern : "*",
			   first->place.file, first->place.line);
		return;
	}
	pattern = pool_put(&contexts->patterns[rule.exact], rule.pattern, struct pattern, text, 0);
	pattern->rule = contexts->count;
	rule.pattern = pattern->text;
	rule.label = intern(contexts, rule.label);
	*array_push(contexts) = rule;
}

static bool parse_line(struct contexts *contexts, char *line, struct place place, struct diag *diag)
{
	struct context_rule rule = { .place = place };
	char *pattern;

	if (!text_check_encoding(line, strlen(line), place, diag))
		return false;
	pattern = text_next_word(&line);
	rule.label = text_next_word(&line);
	if (!parse_match(&rule, text_next_word(&line), diag))
		return false;
	rule.pattern = text_parse_pattern(pattern, rule.exact, place, diag);
	if (!rule.pattern || !check_label(rule.label, place, diag) ||
	    !parse_type(contexts, &rule, line, diag))
		return false;
	add_rule(contexts, rule, diag);
	return true;
}

/* Takes the line's first name as far as that is legal. In doubt, it is the wider reading. */
static void add_broken(struct contexts *contexts, char *line, struct place place)
{
	struct context_rule rule = { .place = place };
	char *pattern;
	size_t len = 0;

	while (*line && *line != '*' && (*line == '.' || !sysprops_is_name_char(*line)))
		line++;
	pattern = text_next_word(&line);
	if (!pattern)
		return;
	while (len < SYSPROPS_NAME_MAX &&
	       (sysprops_is_name_char(pattern[len]) || pattern[len] == '$') &&
	       !(pattern[len] == '.' && pattern[len - 1] == '.'))
		len++;
	rule.label = text_next_word(&line);
	rule.label = check_label(rule.label, place, &(struct diag){}) ?
			     intern(contexts, rule.label) :
			     NULL;
	rule.exact = !pattern[len] && !strcmp(text_next_word(&line) ?: "", "exact");
	pattern[len] = '\0';
	rule.pattern = intern(contexts, pattern);
	*array_push(&contexts->broken) = rule;
}

/* A comment starts at a # that begins a word. */
static char *next_rule(struct text *text)
{
	char *line = text_next_statement(text);

	for (char *at = line; at && (at = strchr(at + 1, '#'));)
		if (at[-1] == ' ' || at[-1] == '\t')
			*at = '\0';
	return line;
}

void contexts_parse(struct contexts *contexts, struct text *text, struct diag *diag)
{
	const char *file = intern(contexts, text->place.file);

	for (char *line; (line = next_rule(text));) {
		struct place place = place_at(file, text->place.line);
		char *copy = xstrdup(line);

		if (!parse_line(contexts, copy, place, diag) && !contexts->only_checked)
			add_broken(contexts, line, place);
		free(copy);
	}
}

void contexts_distrust(struct contexts *contexts, struct text *text)
{
	const char *file = intern(contexts, text->place.file);

	for (char *line; (line = next_rule(text));)
		add_broken(contexts, line, place_at(file, text->place.line));
}

void contexts_distrust_all(struct contexts *contexts, struct place place)
{
	place.file = intern(contexts, place.file);
	*array_push(&contexts->broken) = (struct context_rule){ "", .place = place };
	array_for_each(rule, contexts)
		if (!rule->exact)
			*array_push(&contexts->broken) =
				(struct context_rule){ rule->pattern, .place = place };
}

/* Returns the label of the narrowest rule for @name that has one, broken or not. */
static const char *likely_label(const struct contexts *contexts, const char *name)
{
	const struct context_rule *best = NULL;

	for (size_t i = 0; i < contexts->count + contexts->broken.count; i++) {
		const struct context_rule *rule =
			i < contexts->count ? &contexts->items[i] :
					      &contexts->broken.items[i - contexts->count];
		size_t len = strlen(rule->pattern);

		if (rule->label && !strncmp(name, rule->pattern, len + rule->exact) &&
		    (!best || len + rule->exact > strlen(best->pattern) + best->exact))
			best = rule;
	}
	return best && *best->pattern ? best->label : NULL;
}

static const char *default_label(const struct contexts *contexts)
{
	const struct context_rule *intact = find_rule(contexts, "", false);

	array_for_each(rule, &contexts->broken)
		if (!intact && !*rule->pattern && rule->label)
			return rule->label;
	return intact ? intact->label : DEFAULT_LABEL;
}

static void spare(struct contexts *contexts, const char *name, enum dialect dialect)
{
	size_t stripped = sysprops_stripped_len(name, strlen(name), dialect_rules_flags(dialect));
	struct context_rule rule = { name, likely_label(contexts, name), DEFAULT_TYPE, true,
				     place_at("(built in)", 0) };

	rule.label = rule.label					     ?:
			     likely_label(contexts, name + stripped) ?:
								       default_label(contexts);
	add_rule(contexts, rule, &(struct diag){});
}

void contexts_close(struct contexts *contexts, const char *const *spared, enum dialect dialect)
{
	struct map closed[2] = {};

	if (!contexts->broken.count)
		return;
	for (const char *const *name = spared; *name; name++)
		spare(contexts, *name, dialect);
	array_for_each(rule, &contexts->broken) {
		struct context_rule stand_in = *rule;

		stand_in.label = CONTEXTS_CLOSED_LABEL;
		add_rule(contexts, stand_in, &(struct diag){});
		map_put(&closed[rule->exact], rule->pattern, rule);
	}
	for (; *spared; spared++)
		map_remove(&closed[true], *spared);
	array_for_each(rule, contexts) {
		const struct context_rule *broken = map_get(&closed[rule->exact], rule->pattern);

		if (broken)
			*rule = (struct context_rule){ rule->pattern, CONTEXTS_CLOSED_LABEL,
						       CONTEXTS_CLOSED_TYPE, rule->exact,
						       broken->place };
	}
	map_free(&closed[false], NULL);
	map_free(&closed[true], NULL);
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
	const struct sysprops_pattern *consulted = NULL, *own = pattern;
	const char *type;

	for (; pattern; pattern = pattern->wider) {
		if (consulted && shares_segment(consulted, pattern))
			continue;
		type = contexts->items[pattern->rule].type;
		/* An intact rule within a closed one stays open. */
		if (type && (pattern == own || strcmp(type, CONTEXTS_CLOSED_TYPE) != 0))
			return type;
		if (!pattern->exact)
			consulted = pattern;
	}
	return DEFAULT_TYPE;
}

void contexts_finish(struct contexts *contexts, enum dialect dialect)
{
	struct context_rule fallback = { "", DEFAULT_LABEL, .place.file = "(built in)" };
	struct sysprops_pattern *sorted;

	if (dialect == DIALECT_MODERN && !find_rule(contexts, "", false))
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

void contexts_format_rule(const struct context_rule *rule, struct buffer *lines)
{
	buffer_printf(lines, "%s %s %s %s\n", *rule->pattern ? rule->pattern : "*", rule->label,
		      rule->exact ? "exact" : "prefix", rule->type);
}

void contexts_free(struct contexts *contexts)
{
	free(contexts->items);
	free(contexts->broken.items);
	free(contexts->sorted);
	pool_free(&contexts->patterns[false]);
	pool_free(&contexts->patterns[true]);
	pool_free(&contexts->strings);
	*contexts = (struct contexts){};
}
