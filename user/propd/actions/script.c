// SPDX-License-Identifier: MIT
#include "propd/actions/script.h"

#include <inttypes.h>
#include <stdio.h>

#include "parse/rc/lint.h"
#include "parse/rc/match.h"
#include "parse/sources.h"

#define ID_SIZE 17

struct script {
	struct rc_script rc;
	struct action *actions;
	struct map by_id;
	uint64_t hash;
	unsigned int holds;
};

static struct script *in_force;

const struct rc_script *script_rc(void)
{
	return &in_force->rc;
}

struct action *script_action(size_t position)
{
	return &in_force->actions[position];
}

static const char *id_text(uint64_t id, char text[static ID_SIZE])
{
	snprintf(text, ID_SIZE, "%" PRIx64, id);
	return text;
}

struct action *script_find(uint64_t id)
{
	char text[ID_SIZE];

	return map_get(&in_force->by_id, id_text(id, text));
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
	hash = sysprops_hash(RC_HASH_KEY, buffer_string(&text), text.len);
	buffer_free(&text);
	return hash;
}

/* @seen has, for each text so far, the id of the latest action with that text. */
static void identify(struct script *script, struct action *action, struct map *seen)
{
	struct map_entry *twin, *entry;
	struct buffer text = {};
	char id[ID_SIZE];

	rc_format_triggers(&text, action->rc);
	format_commands(&text, &action->rc->commands);
	twin = map_entry(seen, text.data);
	buffer_add_string(&text, twin->value ?: "");
	action->id = sysprops_hash(RC_HASH_KEY, text.data, text.len);
	entry = map_entry(&script->by_id, id_text(action->id, id));
	entry->value = action;
	twin->value = entry->key;
	buffer_free(&text);
}

static const char *type_of(void *cookie, const char *name)
{
	struct sysprops_explanation *about = cookie;

	return sysprops_explain(name, about, sizeof(*about)) ? NULL : about->type;
}

struct script *script_read(const struct config *config, struct diag *diag)
{
	struct script *script = xcalloc(1, sizeof(*script));
	struct rc_source source = {
		.file_flags = FILE_TRUSTED | FILE_OPTIONAL,
		.lookup = propd_lookup,
		.diag = diag,
		.bare_names = release_has_bare_names(config->release, NULL),
	};
	struct sysprops_explanation about;
	struct strings paths = {};
	struct map seen = {};

	sources_list(config, SOURCE_RC, NULL, &paths, diag);
	array_for_each(path, &paths)
		rc_read(&script->rc, *path, &source);
	strings_free(&paths);
	rc_lint(&script->rc,
		&(struct rc_lint){ diag, type_of, &about, .units = &config->systemd_units });

	script->actions = xcalloc(script->rc.actions.count + 1, sizeof(*script->actions));
	for (size_t i = 0; i < script->rc.actions.count; i++) {
		script->actions[i].rc = &script->rc.actions.items[i];
		identify(script, &script->actions[i], &seen);
		script->hash = sysprops_hash_mix(script->hash ^ script->actions[i].id, RC_HASH_KEY);
	}
	array_for_each(service, &script->rc.services)
		script->hash = sysprops_hash_mix(script->hash ^ (*service)->hash, RC_HASH_KEY);
	map_free(&seen, NULL);
	return script_hold(script);
}

struct script *script_hold(struct script *script)
{
	script = script ?: in_force;
	script->holds++;
	return script;
}

void script_release(struct script *script)
{
	if (--script->holds)
		return;
	rc_free(&script->rc);
	map_free(&script->by_id, NULL);
	free(script->actions);
	free(script);
}

void script_install(struct script *script)
{
	for (size_t i = 0; in_force && i < script->rc.actions.count; i++) {
		const struct action *old = script_find(script->actions[i].id);

		script->actions[i].runs = old ? old->runs : 0;
		script->actions[i].ran_ms = old ? old->ran_ms : 0;
	}
	if (in_force)
		script_release(in_force);
	in_force = script;
}

bool script_differs(const struct script *script)
{
	return script->hash != in_force->hash;
}
