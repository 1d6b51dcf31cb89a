// SPDX-License-Identifier: MIT
#include "parse/props/steps.h"

#include <common/base.h>

#include "parse/props/dump.h"
#include "parse/props/listing.h"

static const char *const keywords[] = {
	[STEP_DELETE] = "delete",
	[STEP_EXPECT] = "expect",
	[STEP_EXPECT_UNSET] = "expect-unset",
};

/* Returns what follows the keyword that @line starts with, or NULL. "delete = 1" is a set. */
static const char *after_keyword(const char *line, enum step_kind *kind)
{
	size_t len = strcspn(line, " \t\n");
	const char *rest = line + len + strspn(line + len, " \t");

	for (*kind = 0; *kind < ARRAY_SIZE(keywords); ++*kind)
		if (sysprops_equals(line, len, keywords[*kind]))
			return *rest == '=' ? NULL : rest;
	return NULL;
}

/* The value is written as the file's other values are. */
static bool parse_expected(struct step *step, bool quoted, struct diag *diag)
{
	char *equals = strchr(step->name, '=');
	const char *fault = NULL;

	if (!equals) {
		diag_error(diag, step->place, "write 'expect NAME=VALUE' or 'expect-unset NAME'");
		return false;
	}
	*equals = '\0';
	step->value = xstrdup(text_trim(equals + 1));
	if (quoted)
		fault = dump_unquote(step->value);
	if (fault)
		diag_error(diag, step->place, "%s", fault);
	return !fault && text_check_value(step->value, step->place, diag);
}

static void add_step(struct steps *steps, struct step step, bool quoted, struct diag *diag)
{
	bool sound = step.kind != STEP_EXPECT || parse_expected(&step, quoted, diag);
	const char *name = text_trim(step.name);

	memmove(step.name, name, strlen(name) + 1);
	if (sound && text_check_name(step.name, step.place, diag)) {
		*array_push(steps) = step;
	} else {
		free(step.name);
		free(step.value);
	}
}

void steps_take(struct steps *steps, struct text *text, struct diag *diag)
{
	struct place place = text->place;
	bool quoted = dump_is(text);

	/* In getprop's output, any line may be part of a value. */
	if (!text->data || (!quoted && listing_is(text)))
		return;

	for (char *line = text->data; *line; line = strchr(line, '\n') + 1) {
		struct step step = {};
		const char *rest;

		place.line++;
		line += strspn(line, " \t");
		rest = after_keyword(line, &step.kind);
		if (!rest)
			continue;
		step.place = place;
		step.name = xasprintf("%.*s", (int)strcspn(rest, "\n"), rest);
		add_step(steps, step, quoted, diag);
		*line = '#';
	}
}

void steps_free(struct steps *steps)
{
	array_for_each(step, steps) {
		free(step->name);
		free(step->value);
	}
	free(steps->items);
	*steps = (struct steps){};
}
