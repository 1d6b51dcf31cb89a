// SPDX-License-Identifier: MIT
/* Prop files: name=value lines, and imports. */
#include "parse/props/dump.h"
#include "parse/props/listing.h"

/* A few small files that import each other many times over would otherwise take for ever. */
#define IMPORTS_MAX 4096
#define IMPORTED_BYTES_MAX (2 * (size_t)FILE_SIZE_MAX)

/* One file and all that it imports. */
struct reading {
	struct props *props;
	struct file_id open[FILE_NESTING_MAX + 1];
	size_t depth;
	size_t imports;
	size_t imported_bytes;
	bool exhausted;
	/* Paths that could not be read, so as to say so once. */
	struct map failed;
};

static void parse_text(struct reading *reading, struct text *text);

static char *rooted(const struct props *props, const char *path)
{
	return xasprintf("%s%s", props->root ?: "", path);
}

static const char *look_up(void *cookie, const char *name)
{
	const struct props *props = cookie;
	const struct prop *prop = map_get(&props->by_name, name);

	if (prop && prop->hold != PROP_OPEN)
		return prop->value;
	return props->lookup ? props->lookup(props->cookie, name) : NULL;
}

/* Returns the file that @word names, for the caller to free, or NULL after a diagnostic. */
static char *resolve(struct props *props, const char *word, struct place place)
{
	const char *slash = strrchr(place.file, '/');
	char *expanded = expand(word, NULL, NULL, place, props->diag);
	char *path;

	if (!expanded)
		return NULL;
	free(expanded);
	expanded = expand(word, look_up, props, place, &(struct diag){});
	if (!expanded) {
		diag_warning(props->diag, place,
			     "import of %s skipped: a property in the path is not set yet", word);
		return NULL;
	}
	if (*expanded == '/')
		path = rooted(props, expanded);
	else
		path = xasprintf("%.*s%s", slash ? (int)(slash - place.file + 1) : 0, place.file,
				 expanded);
	free(expanded);
	return path;
}

static bool may_import(struct reading *reading, struct place place)
{
	struct diag *diag = reading->props->diag;

	if (reading->exhausted)
		return false;
	if (++reading->imports > IMPORTS_MAX || reading->imported_bytes > IMPORTED_BYTES_MAX) {
		diag_error(diag, place, "more than %d imports or 32 MiB; the rest are skipped",
			   IMPORTS_MAX);
		reading->exhausted = true;
		return false;
	}
	if (reading->depth < FILE_NESTING_MAX)
		return true;
	diag_error(diag, place, "imports are nested more than %d deep", FILE_NESTING_MAX);
	return false;
}

static bool is_open(const struct reading *reading, struct file_id id)
{
	for (size_t i = 0; i <= reading->depth; i++)
		if (file_id_equal(reading->open[i], id))
			return true;
	return false;
}

static void import_file(struct reading *reading, const char *path, const char *filter,
			struct place place)
{
	struct props *props = reading->props;
	struct text text;
	int error;

	if (map_get(&reading->failed, path) || !may_import(reading, place))
		return;
	error = text_read(&text, path, props->file_flags | FILE_OPTIONAL, props->diag);
	if (error) {
		diag_warning(props->diag, place, "import of %s skipped%s", path,
			     error == -ENOENT ? ": there is no such file" : "");
		map_put(&reading->failed, path, reading);
		return;
	}

	reading->imported_bytes += text.len;
	if (is_open(reading, text.id)) {
		diag_error(props->diag, place, "import cycle: %s is already being read", path);
	} else {
		reading->open[++reading->depth] = text.id;
		props->filter = filter;
		parse_text(reading, &text);
		props->filter = NULL;
		reading->depth--;
	}
	text_free(&text);
}

static void parse_import(struct reading *reading, char *rest, struct place place)
{
	const char *word, *filter;
	char *path;

	if (!text_check_encoding(rest, strlen(rest), place, reading->props->diag))
		return;
	word = text_next_word(&rest);
	filter = text_next_word(&rest);
	if (!word || text_next_word(&rest)) {
		diag_error(reading->props->diag, place, "expected 'import PATH [NAME|PREFIX*]'");
		return;
	}
	path = resolve(reading->props, word, place);
	if (path)
		import_file(reading, path, filter, place);
	free(path);
}

/* "import = x" sets a property of that name. */
static bool is_import(const char *line)
{
	size_t len = strcspn(line, " \t");

	return sysprops_equals(line, len, "import") && line[len + strspn(line + len, " \t")] != '=';
}

static void parse_assignment(struct props *props, char *line, struct place place)
{
	char *equals = strchr(line, '=');

	if (equals) {
		*equals = '\0';
		props_add(props, text_trim(line), text_trim(equals + 1), place, PROP_OPEN);
	} else if (!props->filter && text_check_encoding(line, strlen(line), place, props->diag)) {
		diag_warning(props->diag, place, "the line has no '=', and is skipped");
	}
}

static void parse_lines(struct reading *reading, struct text *text)
{
	char *line;

	while ((line = text_next_statement(text))) {
		if (!is_import(line))
			parse_assignment(reading->props, line, text->place);
		else if (!reading->props->filter)
			parse_import(reading, line + strlen("import"), text->place);
	}
}

static void parse_text(struct reading *reading, struct text *text)
{
	if (dump_is(text))
		dump_parse(reading->props, text);
	else if (listing_is(text))
		listing_parse(reading->props, text);
	else
		parse_lines(reading, text);
}

void props_parse(struct props *props, struct text *text)
{
	struct reading reading = { props, .open = { text->id } };

	parse_text(&reading, text);
	map_free(&reading.failed, NULL);
}

int props_import(struct props *props, const char *path)
{
	char *full_path = rooted(props, path);
	struct text text;
	int error = text_read(&text, full_path, props->file_flags | FILE_OPTIONAL, props->diag);

	if (!error)
		props_parse(props, &text);
	text_free(&text);
	free(full_path);
	return error;
}
