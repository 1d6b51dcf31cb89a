// SPDX-License-Identifier: MIT
/* Sections, files and imports. */
#include <errno.h>
#include <fnmatch.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "parse/rc/syntax.h"
#include "parse/root.h"
#include "util/file_name.h"

enum section {
	SECTION_NONE,
	SECTION_ACTION,
	SECTION_SERVICE,
	SECTION_BAD, /* its lines are dropped in silence */
};

struct import {
	char *word; /* not expanded until its turn, since that can make it far longer */
	struct place place;
};

struct parser {
	struct rc_script *script;
	const struct rc_source *source;
	const struct parser *importer;
	unsigned int depth;
	struct file_id id;

	/* While an outline is walked, in place of @script. */
	const struct rc_script *walked;
	const struct rc_visitor *visitor;

	enum section section;
	struct rc_action action;
	bool keeps_action;
	bool has_commands;
	struct rc_service *service;
	struct {
		ARRAY_OF(struct import);
	} imports;
};

static enum section begin_action(struct parser *parser, struct rc_statement *statement)
{
	const struct rc_source *source = parser->source;

	if (!rc_begin_action(&parser->action, statement))
		return SECTION_BAD;
	parser->keeps_action = !parser->visitor &&
			       (!source->keeps || source->keeps(source->cookie, &parser->action));
	parser->has_commands = false;
	return SECTION_ACTION;
}

static enum section begin_service(struct parser *parser, struct rc_statement *statement)
{
	parser->service = rc_begin_service(statement);
	return parser->service ? SECTION_SERVICE : SECTION_BAD;
}

static enum section begin_import(struct parser *parser, struct rc_statement *statement)
{
	if (rc_check_count(statement, 0, 1, 1) && rc_check_expansions(statement, 1) &&
	    parser->source->lookup)
		*array_push(&parser->imports) =
			(struct import){ xstrdup(statement->words.items[1]), statement->place };
	return SECTION_NONE;
}

static const struct {
	const char *keyword;
	enum section (*begin)(struct parser *parser, struct rc_statement *statement);
} sections[] = {
	{ "on", begin_action },
	{ "service", begin_service },
	{ "import", begin_import },
};

static void take_command(struct parser *parser, struct rc_statement *statement)
{
	const struct rc_visitor *visitor = parser->visitor;
	struct rc_commands one = {};

	rc_add_command(parser->keeps_action ? &parser->action.commands : &one, statement, 0);
	if (visitor && one.count) {
		if (visitor->action && !parser->has_commands)
			visitor->action(parser->source->cookie, &parser->action);
		if (visitor->command)
			visitor->command(parser->source->cookie, one.items);
		parser->has_commands = true;
	}
	rc_free_commands(&one);
}

static void take_option(struct parser *parser, struct rc_statement *statement)
{
	struct rc_commands *onrestart = &parser->service->onrestart;
	const struct rc_visitor *visitor = parser->visitor;

	rc_add_option(parser->service, statement);
	if (!onrestart->count || !(visitor || parser->source->keeps))
		return;
	if (visitor && visitor->command && rc_service_stands(parser->walked, parser->service))
		visitor->command(parser->source->cookie, onrestart->items);
	rc_free_commands(onrestart);
	*onrestart = (struct rc_commands){};
}

static void end_service(struct parser *parser)
{
	if (!parser->visitor) {
		rc_end_service(parser->script, parser->service, parser->source);
		return;
	}
	if (parser->visitor->service && rc_service_stands(parser->walked, parser->service))
		parser->visitor->service(parser->source->cookie, parser->service);
	rc_free_service(parser->service);
}

static void end_section(struct parser *parser)
{
	if (parser->section == SECTION_ACTION)
		rc_end_action(parser->script, &parser->action);
	else if (parser->section == SECTION_SERVICE)
		end_service(parser);
	parser->section = SECTION_BAD;
}

/* A keyword that runs into a no-break space or a stray byte still ends the section before it. */
static bool starts_with_keyword(const char *word, const char *keyword)
{
	size_t len = strlen(keyword);

	return !strncmp(word, keyword, len) && (!word[len] || word[len] & 0x80);
}

static void take_statement(struct parser *parser, struct rc_statement *statement)
{
	const char *word = statement->words.items[0];

	for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
		if (!starts_with_keyword(word, sections[i].keyword))
			continue;
		end_section(parser);
		if (!statement->broken && text_check_name(word, statement->place, statement->diag))
			parser->section = sections[i].begin(parser, statement);
		return;
	}

	if (parser->section == SECTION_SERVICE)
		take_option(parser, statement);
	else if (parser->section == SECTION_ACTION && !statement->broken)
		take_command(parser, statement);
	else if (parser->section == SECTION_NONE && !statement->broken)
		rc_check_word(statement, word, "not within an 'on' or 'service' section");
}

static void take_sections(struct parser *parser, const char *text, const char *path)
{
	struct rc_scanner scanner = { .at = text,
				      .place = place_at(path, 1),
				      .diag = parser->source->diag };
	struct rc_statement statement;

	while (rc_next_statement(&scanner, &statement)) {
		statement.bare_names = parser->source->bare_names;
		take_statement(parser, &statement);
		strings_free(&statement.words);
	}
	end_section(parser);
}

static void follow_import(const struct parser *importer, const struct import *import);

/* Returns false if the file has been read before. */
static bool mark_as_read(struct rc_script *script, struct file_id id)
{
	char *key = xasprintf("%jx:%jx", (uintmax_t)id.device, (uintmax_t)id.inode);
	bool first = !id.inode || !map_put(&script->files_read, key, script);

	free(key);
	return first;
}

/* A file goes in whole or not at all: half a service could lack the line that confines it. */
static bool take_room(struct rc_script *script, const struct text *text, struct diag *diag)
{
	if (text->len > RC_TEXT_MAX - script->text_len) {
		diag_error(diag, place_at(text->place.file, 0),
			   "not loaded, because the rc files together would be larger than %u MiB",
			   RC_TEXT_MAX >> 20);
		return false;
	}
	script->text_len += text->len;
	return true;
}

/* It shares the suffix, and nothing else. An rc file that starts ueventd may have such a name too. */
static bool is_for_ueventd(const struct text *text)
{
	if (fnmatch("ueventd*.rc", file_name(text->place.file), 0))
		return false;
	for (const char *line = text->data; line && *line; line = strchr(line, '\n') + 1)
		if (rc_starts_section(line + strspn(line, " \t")))
			return false;
	return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): FILE_NESTING_MAX bounds it */
static void parse_text(struct parser *parser, const struct text *text)
{
	const struct rc_source *source = parser->source;
	const char *path = strings_add(&parser->script->paths, text->place.file);
	const char *data = text->data ?: "";

	if (is_for_ueventd(text)) {
		diag_note(source->diag, place_at(path, 0), RC_UEVENTD_NOTE);
		return;
	}
	if (!take_room(parser->script, text, source->diag))
		return;
	take_sections(parser, data, path);
	if (source->keeps)
		*array_push(&parser->script->texts) =
			(struct rc_text){ xstrdup(data), path, source->bare_names };

	array_for_each(import, &parser->imports) {
		follow_import(parser, import);
		free(import->word);
	}
	free(parser->imports.items);
}

/* Reading each file once keeps the time linear, however the imports cross. */
static bool may_import(const struct parser *parser, const char *path, struct place place)
{
	struct diag *diag = parser->source->diag;

	for (const struct parser *above = parser->importer; above; above = above->importer) {
		if (file_id_equal(above->id, parser->id)) {
			diag_error(diag, place, "import cycle: %s is being read already", path);
			return false;
		}
	}
	if (parser->depth > FILE_NESTING_MAX) {
		diag_error(diag, place, "imports nest deeper than %d", FILE_NESTING_MAX);
		return false;
	}
	if (mark_as_read(parser->script, parser->id))
		return true;
	diag_warning(diag, place, "import skipped: %s has been read already", path);
	return false;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void import_file(const struct parser *importer, const char *path, struct place place)
{
	const struct rc_source *source = importer->source;
	struct parser parser = {
		.script = importer->script,
		.source = source,
		.importer = importer,
		.depth = importer->depth + 1,
	};
	struct stat status;
	struct text text;

	if (stat(path, &status)) {
		diag_warning(source->diag, place, "import skipped: %s: %s", path, strerror(errno));
		return;
	}
	parser.id = (struct file_id){ status.st_dev, status.st_ino };
	if (!may_import(&parser, path, place) ||
	    text_read(&text, path, source->file_flags & FILE_TRUSTED, source->diag))
		return;
	parse_text(&parser, &text);
	text_free(&text);
}

static void keep_error(void *cookie, enum diag_level level, const char *message)
{
	(void)level;
	buffer_add_string(cookie, strchr(message, ' ') + 1);
}

/* Like a missing file, an unset property only means that the import is not for this board. */
static char *resolve_import(const struct rc_source *source, const struct import *import)
{
	const char *file = import->place.file;
	struct buffer cause = {};
	struct diag diag = { .report = keep_error, .cookie = &cause };
	char *name = expand(import->word, source->lookup, source->cookie, place_at(NULL, 0), &diag);
	char *path = NULL;

	if (!name)
		diag_warning(source->diag, import->place, "import skipped: %s", cause.data);
	else if (*name == '/')
		path = root_path(source->root, name);
	else
		path = xasprintf("%.*s%s", (int)(file_name(file) - file), file, name);
	buffer_free(&cause);
	free(name);
	return path;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void follow_import(const struct parser *importer, const struct import *import)
{
	char *target = resolve_import(importer->source, import);
	struct strings paths = {};
	int error = target ? file_list(target, RC_SUFFIX, &paths, importer->source->diag) : 0;

	if (error == -ENOENT || error == -ENOTDIR)
		strings_add(&paths, target);
	array_for_each(path, &paths)
		import_file(importer, *path, import->place);
	strings_free(&paths);
	free(target);
}

void rc_parse(struct rc_script *script, const struct text *text, const struct rc_source *source)
{
	struct parser parser = { .script = script, .source = source, .id = text->id };

	if (mark_as_read(script, text->id))
		parse_text(&parser, text);
}

void rc_read(struct rc_script *script, const char *path, const struct rc_source *source)
{
	struct text text;

	if (text_read(&text, path, source->file_flags, source->diag))
		return;
	rc_parse(script, &text, source);
	text_free(&text);
}

static void visit_commands(const struct rc_commands *commands, const struct rc_visitor *visitor,
			   void *cookie)
{
	if (visitor->command)
		array_for_each(command, commands)
			visitor->command(cookie, command);
}

void rc_walk(const struct rc_script *script, const struct rc_visitor *visitor, void *cookie)
{
	array_for_each(text, &script->texts) {
		struct rc_source source = { .cookie = cookie,
					    .diag = &(struct diag){},
					    .bare_names = text->bare_names };
		struct parser parser = { .source = &source, .walked = script, .visitor = visitor };

		take_sections(&parser, text->data, text->path);
	}
	if (script->texts.count)
		return;

	array_for_each(action, &script->actions) {
		if (visitor->action)
			visitor->action(cookie, action);
		visit_commands(&action->commands, visitor, cookie);
	}
	array_for_each(service, &script->services) {
		visit_commands(&(*service)->onrestart, visitor, cookie);
		if (visitor->service)
			visitor->service(cookie, *service);
	}
}

static void free_positions(void *positions)
{
	free(((struct rc_positions *)positions)->items);
	free(positions);
}

void rc_free(struct rc_script *script)
{
	array_for_each(action, &script->actions)
		rc_free_action(action);
	array_for_each(service, &script->services)
		rc_free_service(*service);
	array_for_each(text, &script->texts)
		free(text->data);
	free(script->texts.items);
	pool_free(&script->definitions);
	free(script->actions.items);
	free((void *)script->services.items);
	map_free(&script->by_event, free_positions);
	map_free(&script->by_property, free_positions);
	map_free(&script->services_by_name, NULL);
	map_free(&script->files_read, NULL);
	strings_free(&script->paths);
	*script = (struct rc_script){};
}
