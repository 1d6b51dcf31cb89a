// SPDX-License-Identifier: MIT
/* Writes actions back as text. */
#include <string.h>

#include "parse/rc/match.h"

static void add_word(struct buffer *out, const char *word)
{
	static const char controls[] = "\n\r\t";

	if (!*word || (strchr(word, ' ') && !strpbrk(word, "\"\n\r\t"))) {
		buffer_printf(out, "\"%s\"", word);
		return;
	}
	for (const char *at = word; *at; at++) {
		const char *control = strchr(controls, *at);

		if (control || strchr(" \"\\", *at) || (*at == '#' && at == word))
			buffer_add_char(out, '\\');
		buffer_add(out, control ? &"nrt"[control - controls] : at, 1);
	}
}

void rc_format_condition(struct buffer *out, const struct rc_condition *condition)
{
	buffer_printf(out, "property:%s=", condition->name);
	add_word(out, condition->value ?: "*");
}

void rc_format_triggers(struct buffer *out, const struct rc_action *action)
{
	const char *joint = action->event ? " && " : "";

	buffer_printf(out, "on %s", action->event ?: "");
	array_for_each(condition, &action->conditions) {
		buffer_add_string(out, joint);
		rc_format_condition(out, condition);
		joint = " && ";
	}
}

void rc_format_command(struct buffer *out, const struct rc_command *command)
{
	array_for_each(word, &command->words) {
		if (word != command->words.items)
			buffer_add_char(out, ' ');
		add_word(out, *word);
	}
}

void rc_format_actions(struct buffer *out, const struct rc_script *script,
		       const struct rc_positions *positions)
{
	array_for_each(position, positions) {
		const struct rc_action *action = &script->actions.items[*position];

		buffer_printf(out, "# %s:%u\n", action->place.file, action->place.line);
		rc_format_triggers(out, action);
		array_for_each(command, &action->commands) {
			buffer_add_string(out, "\n    ");
			rc_format_command(out, command);
		}
		buffer_add_char(out, '\n');
	}
}
