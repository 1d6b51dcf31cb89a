// SPDX-License-Identifier: MIT
#include "lib/text_target.h"
#include "parse/rc/lint.h"
#include "parse/rc/match.h"

#include <string.h>

static const char *lookup(void *cookie, const char *name)
{
	(void)cookie;
	return strlen(name) % 2 ? "1" : NULL;
}

/* Leaves out the comments that hold the places. */
static void format_all(struct buffer *out, const struct rc_script *script)
{
	array_for_each(action, &script->actions) {
		rc_format_triggers(out, action);
		array_for_each(command, &action->commands) {
			require(command->operands <= command->words.count);
			buffer_add_char(out, '\n');
			rc_format_command(out, command);
		}
		buffer_add_char(out, '\n');
	}
}

/* The index finds each action, and what is written back reads the same. Imports stay unread. */
static void parse(struct text *text, struct diag *diag)
{
	const struct rc_source source = { .diag = diag, .bare_names = true };
	struct rc_script script = {}, again = {};
	struct buffer first = {}, second = {};
	struct rc_positions matches = {};
	struct text copy;

	rc_parse(&script, text, &source);
	rc_lint(&script, &(struct rc_lint){ .diag = diag, .root = "/nonexistent" });
	map_for_each(entry, &script.by_property)
		rc_match_set(&script, entry->key, "reboot", lookup, NULL, &matches);
	map_for_each(entry, &script.by_event)
		rc_match_event(&script, entry->key, lookup, NULL, &matches);
	array_for_each(position, &matches)
		require(*position < script.actions.count);

	format_all(&first, &script);
	require(!text_decode(&copy, "copy", first.data, first.len, diag));
	rc_parse(&again, &copy, &source);
	format_all(&second, &again);
	require(!strcmp(buffer_string(&first), buffer_string(&second)));

	text_free(&copy);
	free(matches.items);
	buffer_free(&first);
	buffer_free(&second);
	rc_free(&script);
	rc_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
