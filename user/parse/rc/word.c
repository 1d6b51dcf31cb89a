// SPDX-License-Identifier: MIT
/* Checks on the words of a statement. */
#include <common/syntax.h>
#include <stdint.h>

#include "parse/props/props.h"
#include "parse/rc/syntax.h"

#define MODE_MAX 07777
#define SECONDS_MAX INT32_MAX

const char *rc_parse_mode(const char *text, mode_t *mode)
{
	unsigned long number = strtoul(text, NULL, 8);

	if (!*text || text[strspn(text, "01234567")] || number > MODE_MAX)
		return "not an octal mode, such as 0644";
	*mode = number;
	return NULL;
}

const char *rc_parse_seconds(const char *text, unsigned long long *ms)
{
	char *end;
	double seconds = strtod(text, &end);

	if (!sysprops_is_digit(*text) || text[strspn(text, "0123456789.")] || *end ||
	    seconds > SECONDS_MAX)
		return "not a number of seconds";
	*ms = (unsigned long long)(seconds * 1000);
	return NULL;
}

const char *rc_check_event(const char *text)
{
	const char *end = text;

	while (sysprops_is_name_char(*end) && !strchr(".@:", *end))
		end++;
	return end == text || *end ? "an event's name takes only letters, digits, _ and -" : NULL;
}

const char *rc_check_settable(const char *name)
{
	if (sysprops_has_prefix(name, strlen(name), SYSPROPS_CTL_PREFIX))
		return "use the command start, stop or restart instead";
	if (!strcmp(name, PROPS_RESTORECON))
		return "use the command restorecon_recursive instead";
	return NULL;
}

const char *rc_check_variable(const char *name)
{
	return !*name || strchr(name, '=') ? "not a name for an environment variable" : NULL;
}

bool rc_check_word(const struct rc_statement *statement, const char *word, const char *fault)
{
	if (fault)
		diag_error(statement->diag, statement->place, "'%s': %s", word, fault);
	return !fault;
}

bool rc_check_count(const struct rc_statement *statement, size_t first, size_t min, size_t max)
{
	size_t count = statement->words.count - first - 1;
	size_t limit = count < min ? min : max;
	const char *bound = count < min ? "at least " : "at most ";

	if (count >= min && count <= max)
		return true;
	diag_error(statement->diag, statement->place, "%s takes %s%zu argument%s, not %zu",
		   statement->words.items[first], min == max ? "" : bound, limit,
		   limit == 1 ? "" : "s", count);
	return false;
}

static void add_braces(struct rc_statement *statement, size_t first)
{
	struct buffer words = {};

	for (size_t i = 0; i < statement->words.count; i++) {
		if (i < first)
			buffer_add_string(&words, statement->words.items[i]);
		else
			expand_add_braces(&words, statement->words.items[i], statement->place,
					  statement->diag);
		buffer_add_char(&words, '\0');
	}
	strings_free(&statement->words);
	statement->words = strings_split(&words);
}

bool rc_check_expansions(struct rc_statement *statement, size_t first)
{
	if (statement->bare_names)
		add_braces(statement, first);
	for (size_t i = first; i < statement->words.count; i++) {
		char *expanded = expand(statement->words.items[i], NULL, NULL, statement->place,
					statement->diag);

		if (!expanded)
			return false;
		free(expanded);
	}
	return true;
}

void rc_take_words(struct strings *words, struct rc_statement *statement, size_t first)
{
	strings_free(words);
	*words = statement->words;
	statement->words = (struct strings){};
	while (first--)
		strings_drop_first(words);
}

bool rc_is_listed(const char *word, const char *const *list)
{
	while (*list && strcmp(*list, word) != 0)
		list++;
	return *list;
}
