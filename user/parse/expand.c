// SPDX-License-Identifier: MIT
#include "parse/expand.h"

#include <common/syntax.h>
#include <string.h>

#include "parse/text.h"

struct expansion {
	expand_lookup_fn *lookup;
	void *cookie;
	struct place place;
	struct diag *diag;
	struct buffer out;
};

/* @reference is what stood between the braces. */
static bool add_value(struct expansion *expansion, char *reference)
{
	char *fallback = strstr(reference, ":-");
	const char *value;

	if (fallback) {
		*fallback = '\0';
		fallback += strlen(":-");
	}
	if (!text_check_name(reference, expansion->place, expansion->diag))
		return false;
	if (!expansion->lookup)
		return true;

	value = expansion->lookup(expansion->cookie, reference);
	if (!value || !*value)
		value = fallback;
	if (!value || !*value) {
		diag_error(expansion->diag, expansion->place,
			   "cannot expand ${%s}: it is unset or empty, and has no default",
			   reference);
		return false;
	}
	buffer_add_string(&expansion->out, value);
	if (expansion->out.len <= FILE_SIZE_MAX)
		return true;
	diag_error(expansion->diag, expansion->place, "the expansion is larger than 16 MiB");
	return false;
}

/* Takes what follows a dollar sign. Returns the text after that, or NULL. */
static const char *add_reference(struct expansion *expansion, const char *text)
{
	const char *end;
	char *reference;
	bool added;

	if (!*text)
		return text;
	if (*text == '$') {
		buffer_add_char(&expansion->out, '$');
		return text + 1;
	}

	end = *text == '{' ? strchr(text, '}') : NULL;
	if (!end) {
		diag_error(expansion->diag, expansion->place, "%s",
			   *text == '{' ? "'${' has no closing '}'" :
					  "a bare '$': write ${name}, or $$ for a dollar sign");
		return NULL;
	}
	reference = xstrndup(text + 1, end - text - 1);
	added = add_value(expansion, reference);
	free(reference);
	return added ? end + 1 : NULL;
}

char *expand(const char *text, expand_lookup_fn *lookup, void *cookie, struct place place,
	     struct diag *diag)
{
	struct expansion expansion = { lookup, cookie, place, diag, {} };

	while (text) {
		const char *dollar = strchrnul(text, '$');

		buffer_add(&expansion.out, text, dollar - text);
		if (!*dollar)
			return buffer_take(&expansion.out);
		text = add_reference(&expansion, dollar + 1);
	}
	buffer_free(&expansion.out);
	return NULL;
}

void expand_add_braces(struct buffer *out, const char *word, struct place place, struct diag *diag)
{
	const char *name = strchr(word, '$');

	while (name && name[1] && strchr("${", name[1]))
		name = strchr(name[1] == '$' ? name + 2 : strchrnul(name, '}'), '$');
	if (!name || sysprops_check_name(name + 1, strlen(name + 1))) {
		buffer_add_string(out, word);
		return;
	}
	name++;
	diag_warning(diag, place,
		     "a bare '$%s' is taken as a property; write ${%s}, or $$ for a dollar sign",
		     name, name);
	buffer_printf(out, "%.*s{%s}", (int)(name - word), word, name);
}
