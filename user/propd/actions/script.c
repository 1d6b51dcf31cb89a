// SPDX-License-Identifier: MIT
#include "propd/actions/script.h"

#include <inttypes.h>
#include <stdio.h>

#include "parse/rc/lint.h"
#include "parse/rc/match.h"
#include "parse/sources.h"
#include "propd/core/log.h"

#define HASH_KEY 0x243f6a8885a308d3ull
#define ID_SIZE 17

static struct {
	struct rc_script rc;
	struct action *actions;
	struct map by_id;
} script;

const struct rc_script *script_rc(void)
{
	return &script.rc;
}

struct action *script_action(size_t position)
{
	return &script.actions[position];
}

static const char *id_text(uint64_t id, char text[static ID_SIZE])
{
	snprintf(text, ID_SIZE, "%" PRIx64, id);
	return text;
}

struct action *script_find(uint64_t id)
{
	char text[ID_SIZE];

	return map_get(&script.by_id, id_text(id, text));
}

static void format_commands(struct buffer *text, const struct rc_commands *commands)
{
	array_for_each(command, commands) {
		buffer_add_char(text, '\n');
		rc_format_command(text, command);
	}
}

uint64_t script_hash_commands(const struct rc_commands *commands)
{
	struct buffer text = {};
	uint64_t hash;

	format_commands(&text, commands);
	hash = sysprops_hash(HASH_KEY, buffer_string(&text), text.len);
	buffer_free(&text);
	return hash;
}

/* @seen has, for each text so far, the id of the latest action with that text. */
static void identify(struct action *action, struct map *seen)
{
	struct map_entry *twin, *entry;
	struct buffer text = {};
	char id[ID_SIZE];

	rc_format_triggers(&text, action->rc);
	format_commands(&text, &action->rc->commands);
	twin = map_entry(seen, text.data);
	buffer_add_string(&text, twin->value ?: "");
	action->id = sysprops_hash(HASH_KEY, text.data, text.len);
	entry = map_entry(&script.by_id, id_text(action->id, id));
	entry->value = action;
	twin->value = entry->key;
	buffer_free(&text);
}

static const char *type_of(void *cookie, const char *name)
{
	struct sysprops_explanation *about = cookie;

	return sysprops_explain(name, about, sizeof(*about)) ? NULL : about->type;
}

void script_load(const struct config *config)
{
	struct diag diag = { .report = diag_to_log };
	struct rc_source source = {
		.file_flags = FILE_TRUSTED | FILE_OPTIONAL,
		.lookup = propd_lookup,
		.diag = &diag,
		.bare_names = release_has_bare_names(config->release, NULL),
	};
	struct sysprops_explanation about;
	struct strings paths = {};
	struct map seen = {};

	sources_list(config, SOURCE_RC, NULL, &paths, &diag);
	array_for_each(path, &paths)
		rc_read(&script.rc, *path, &source);
	strings_free(&paths);
	rc_lint(&script.rc,
		&(struct rc_lint){ &diag, type_of, &about, .units = &config->systemd_units });

	script.actions = xcalloc(script.rc.actions.count + 1, sizeof(*script.actions));
	for (size_t i = 0; i < script.rc.actions.count; i++) {
		script.actions[i].rc = &script.rc.actions.items[i];
		identify(&script.actions[i], &seen);
	}
	map_free(&seen, NULL);
}
