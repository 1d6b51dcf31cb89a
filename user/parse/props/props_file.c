// SPDX-License-Identifier: MIT
/* Prop files: name=value lines, and imports. */
#include <fnmatch.h>

#include "parse/props/dump.h"
#include "parse/props/listing.h"
#include "parse/root.h"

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

static const char *look_up(void *cookie, const char *name)
{
	const struct props *props = cookie;
	const struct prop *prop = props_find(props, name);

	if (prop && prop->hold != PROP_OPEN)
		return prop_value(prop);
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
		path = root_path(props->root, expanded);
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

/* The phone itself does not follow such an import, so its values must not turn up here. */
static bool release_follows(const struct props *props, const char *word, struct place place)
{
	const struct release *release = props_release(props);
	bool has_imports = release_has(release, TRAIT_PROP_IMPORTS);

	if (has_imports && (!strchr(word, '$') || release_has(release, TRAIT_EXPANDED_IMPORTS)))
		return true;
	diag_warning(props->diag, place, "import of %s skipped: Android %s %s", word, release->name,
		     has_imports ? "expands nothing in the path" : "has no imports in prop files");
	return false;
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
	if (!release_follows(reading->props, word, place))
		return;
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

/* Such a value is kept as it is, as on Android. The messages leave it out, for propd's log. */
static void check_value(const struct props *props, const char *name, const char *value,
			struct place place)
{
	/* The patterns are for fnmatch(). */
	static const struct {
		const char *pattern;
		const char *fault;
	} odd_values[] = {
		{ "*[ \t]#*",
		  "holds a '#' and what follows it; a comment needs a line of its own" },
		{ "# *", "holds a '#' and what follows it; a comment needs a line of its own" },
		{ "=*", "starts with '='; write one '=', not two" },
		{ "\"*\"", "includes its quotes; leave them out" },
		{ "'*'", "includes its quotes; leave them out" },
		{ "*${*}*",
		  "is not expanded; write the value itself, or use setprop in an rc file" },
		{ "*[ ,]\\\\", "ends in a backslash, which joins no lines; write it on one" },
	};
	const char *unseen = text_unseen_edge(value);

	if (unseen) {
		diag_warning(props->diag, place,
			     "the value of %s starts or ends with %s; remove it", name, unseen);
		return;
	}
	for (size_t i = 0; strpbrk(value, "#=\"'$\\") && i < ARRAY_SIZE(odd_values); i++) {
		if (!fnmatch(odd_values[i].pattern, value, 0)) {
			diag_warning(props->diag, place, "the value of %s %s", name,
				     odd_values[i].fault);
			return;
		}
	}
}

static void parse_assignment(struct props *props, char *line, struct place place)
{
	char *equals = strchr(line, '=');
	const char *name, *value;

	if (!equals) {
		if (!props->filter && text_check_encoding(line, strlen(line), place, props->diag))
			diag_report(props->diag, props->strict ? DIAG_ERROR : DIAG_WARNING, place,
				    "the line has no '=', and is skipped%s",
				    props->strict ? "; write NAME=VALUE" : "");
		return;
	}
	*equals = '\0';
	name = text_trim(line);
	value = text_trim(equals + 1);
	if (!props_add(props, name, value, place, PROP_OPEN))
		return;
	if (file_has_suffix(name, ":"))
		diag_warning(props->diag, place, "the name %s ends in ':'; write '=', not ':='",
			     name);
	check_value(props, name, value, place);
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

int props_read(struct props *props, const char *path)
{
	struct text text;
	int error = text_read(&text, path, props->file_flags | FILE_OPTIONAL, props->diag);

	if (!error)
		props_parse(props, &text);
	text_free(&text);
	return error;
}

int props_import(struct props *props, const char *path)
{
	char *full_path = root_path(props->root, path);
	int error = props_read(props, full_path);

	free(full_path);
	return error;
}
