// SPDX-License-Identifier: MIT
#include "parse/config.h"

#include <strings.h>

struct setting {
	const char *key;
	const char *value;
	struct place place;
	struct diag *diag;
};

struct kind {
	/* Returns false, with the field as it was, after an error. */
	bool (*parse)(void *field, const struct setting *setting);
	void (*release)(void *field);
};

struct key {
	const char *name;
	const struct kind *kind;
	size_t offset;
	const char *fallback;
};

static bool refuse(const struct setting *setting, const char *expected)
{
	const char *unseen = text_unseen_edge(setting->value);

	diag_error(setting->diag, setting->place, "%s takes %s, not '%s'%s%s", setting->key,
		   expected, setting->value, unseen ? ", which starts or ends with " : "",
		   unseen ?: "");
	return false;
}

static bool parse_switch(void *field, const struct setting *setting)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(setting->value, words[i])) {
			*(bool *)field = i % 2;
			return true;
		}
	}
	return refuse(setting, "on or off");
}

static bool parse_delay(void *field, const struct setting *setting)
{
	const char *value = setting->value;
	char *end;
	double seconds = strtod(value, &end);

	if (end == value || value[strspn(value, "0123456789.")] || *end || seconds > 86400)
		return refuse(setting, "a number of seconds from 0 to 86400");
	*(unsigned int *)field = (unsigned int)(seconds * 1000);
	return true;
}

static bool parse_dialect(void *field, const struct setting *setting)
{
	return dialect_parse(setting->value, field) || refuse(setting, "classic or modern");
}

static bool parse_area_format(void *field, const struct setting *setting)
{
	return android_area_format_parse(setting->value, field) ||
	       refuse(setting, "directory, file or flat");
}

static bool parse_version(void *field, const struct setting *setting)
{
	const struct release *release = release_parse(setting->value);

	if (!release)
		return refuse(setting, "a release from " RELEASE_RANGE ", such as 8.1");
	container_of(field, struct config, android_version)->release = release;
	return true;
}

static bool is_off(const char *value)
{
	return !*value || !strcasecmp(value, "off");
}

/* Spaces part the paths, except inside double quotes. */
static bool split_paths(struct strings *paths, const struct setting *setting)
{
	const char *at = setting->value;
	struct buffer words = {};

	while (*(at += strspn(at, " \t"))) {
		bool quoted = *at == '"';
		size_t len = strcspn(at + quoted, quoted ? "\"" : " \t");

		if (at[quoted] != '/' || (quoted && at[len + 1] != '"'))
			break;
		buffer_add(&words, at + quoted, len);
		buffer_add_char(&words, '\0');
		at += quoted ? len + 2 : len;
	}
	*paths = strings_split(&words);
	return !*at;
}

/* An entry that does not exist is skipped, so these would otherwise pass in silence. */
static void check_entry(const char *path, const struct setting *setting)
{
	const char *advice = NULL;

	if (strpbrk(path, "*?"))
		advice = "patterns are not expanded, so name the directory";
	else if (strchr(path, '$'))
		advice = "variables are not expanded";
	else if (strstr(path, ",/") || strstr(path, ":/") || strstr(path, ";/") ||
		 strchr(",;", path[strlen(path) - 1]))
		advice = "only spaces separate paths";
	else if (strstr(path, " /"))
		advice = "quote each path by itself, or none";
	else if (text_unseen_edge(path))
		advice = "it ends with a character that an editor does not show";
	if (advice)
		diag_warning(setting->diag, setting->place, "'%s' is taken as one file's name: %s",
			     path, advice);
}

static bool parse_paths(void *field, const struct setting *setting)
{
	struct strings paths = {};

	if (!is_off(setting->value) && !split_paths(&paths, setting)) {
		strings_free(&paths);
		return refuse(setting, "absolute paths or off");
	}
	array_for_each(path, &paths)
		check_entry(*path, setting);
	strings_free(field);
	*(struct strings *)field = paths;
	return true;
}

static bool replace_path(char **field, const struct setting *setting, const char *expected)
{
	struct strings paths = {};
	bool valid = split_paths(&paths, setting) && paths.count == 1;

	if (valid) {
		free(*field);
		*field = xstrdup(paths.items[0]);
	}
	strings_free(&paths);
	return valid || refuse(setting, expected);
}

static bool parse_path(void *field, const struct setting *setting)
{
	return replace_path((char **)field, setting, "one absolute path");
}

static void release_path(void *field)
{
	free(*(char **)field);
	*(char **)field = NULL;
}

static bool parse_path_or_off(void *field, const struct setting *setting)
{
	if (!is_off(setting->value))
		return replace_path((char **)field, setting, "one absolute path or off");
	release_path(field);
	return true;
}

static bool parse_pairs(void *field, const struct setting *setting)
{
	char *copy = xstrdup(setting->value), *rest = copy, *word;
	struct map pairs = {};

	while ((word = text_next_word(&rest))) {
		char *equals = strchr(word, '=');

		if (!equals || equals == word || !equals[1])
			break;
		*equals = '\0';
		free(map_put(&pairs, word, xstrdup(equals + 1)));
	}
	map_free(word ? &pairs : field, free);
	if (!word)
		*(struct map *)field = pairs;
	free(copy);
	return !word || refuse(setting, "words of the form NAME=VALUE");
}

static void release_paths(void *field)
{
	strings_free(field);
}

static void release_pairs(void *field)
{
	map_free(field, free);
}

static const struct kind on_or_off = { parse_switch, NULL };
static const struct kind a_delay = { parse_delay, NULL };
static const struct kind a_dialect = { parse_dialect, NULL };
static const struct kind a_version = { parse_version, NULL };
static const struct kind an_area_format = { parse_area_format, NULL };
static const struct kind one_path = { parse_path, release_path };
static const struct kind path_or_off = { parse_path_or_off, release_path };
static const struct kind many_paths = { parse_paths, release_paths };
static const struct kind word_pairs = { parse_pairs, release_pairs };

/* clang-format off */
#define KEY(member, kind, fallback) { #member, &(kind), offsetof(struct config, member), fallback }
/* clang-format on */

static const struct key keys[] = {
	KEY(dialect, a_dialect, "classic"),
	KEY(android_version, a_version, NULL),
	KEY(device, one_path, NULL),
	KEY(run_dir, one_path, "/run/sysprops"),
	KEY(read_control, on_or_off, "on"),
	KEY(acl, on_or_off, "on"),
	KEY(acl_files, many_paths, "/etc/sysprops/acl"),
	KEY(contexts_files, many_paths, NULL),
	KEY(load_policy, on_or_off, "off"),
	KEY(enforcing, on_or_off, "on"),
	KEY(policy_file, path_or_off, "/sepolicy"),
	KEY(file_contexts, one_path, NULL),
	KEY(prop_files, many_paths, NULL),
	KEY(local_prop_file, path_or_off, "/data/local.prop"),
	KEY(device_tree_dir, path_or_off, "/proc/device-tree/firmware/android"),
	KEY(cmdline_file, path_or_off, "/proc/cmdline"),
	KEY(bootconfig_file, path_or_off, "/proc/bootconfig"),
	KEY(persist_dir, one_path, "/data/property"),
	KEY(persist_mount, path_or_off, NULL),
	KEY(persist_journal, on_or_off, "off"),
	KEY(persist_delay, a_delay, "0"),
	KEY(socket, path_or_off, "/dev/socket/property_service"),
	KEY(android_area, path_or_off, NULL),
	KEY(android_area_format, an_area_format, "directory"),
	KEY(android_rc, on_or_off, "off"),
	KEY(rc_files, many_paths, "/etc/sysprops/rc.d"),
	KEY(service_socket_dir, one_path, "/dev/socket"),
	KEY(systemd_units, word_pairs, NULL),
};

static void *field_of(struct config *config, const struct key *key)
{
	return (char *)config + key->offset;
}

static const struct key *find_key(const char *name)
{
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++)
		if (!strcmp(name, key->name))
			return key;
	return NULL;
}

static void note_given(struct config *config, const struct setting *setting)
{
	struct map_entry *entry = map_entry(&config->given, setting->key);
	struct place *place = entry->value;

	if (place)
		diag_warning(setting->diag, setting->place, "%s replaces the value on line %u",
			     setting->key, place->line);
	else
		entry->value = place = xcalloc(1, sizeof(*place));
	*place = setting->place;
}

/* A comment starts at a # that begins a word, outside double quotes. */
static void cut_comment(char *line)
{
	bool quoted = false;

	for (char *at = line; *at; at++) {
		quoted ^= *at == '"';
		if (!quoted && (*at == ' ' || *at == '\t') && at[1] == '#') {
			*at = '\0';
			break;
		}
	}
}

/* Quotes round a path mean something, and are left for split_paths(). */
static char *unquote(char *value)
{
	size_t len = strlen(value);

	if (*value != '"' || value[1] == '/' || strchr(value + 1, '"') != value + len - 1)
		return value;
	value[len - 1] = '\0';
	return value + 1;
}

static void parse_line(struct config *config, char *line, struct place place, struct diag *diag)
{
	struct setting setting = { .place = place, .diag = diag };
	const struct key *key;
	char *equals;

	cut_comment(line);
	equals = strchr(line, '=');
	if (!text_check_encoding(line, strlen(line), place, diag))
		return;
	if (!equals) {
		diag_error(diag, place, "expected 'key = value'");
		return;
	}
	*equals = '\0';
	setting.key = text_trim(line);
	setting.value = unquote(text_trim(equals + 1));
	if (!text_check_name(setting.key, place, diag))
		return;

	key = find_key(setting.key);
	if (!key) {
		diag_error(diag, place, "unknown key '%s'; propd.conf(5) lists them", setting.key);
		return;
	}
	if (key->kind->parse(field_of(config, key), &setting))
		note_given(config, &setting);
}

void config_set_release(struct config *config, const struct release *release)
{
	config->release = release;
	config->android_version = release->version;
	config->dialect = release->dialect;
}

static void settle_release(struct config *config, struct diag *diag)
{
	const struct release *release = config->release ?: release_of_dialect(config->dialect);
	const struct place *place = map_get(&config->given, "dialect");

	if (place && release->dialect != config->dialect)
		diag_warning(diag, *place, "dialect is ignored, since android_version is given");
	config_set_release(config, release);
}

void config_parse(struct config *config, struct text *text, struct diag *diag)
{
	char *line;

	*config = (struct config){};
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		struct setting setting = { .key = key->name, .value = key->fallback, .diag = diag };

		if (key->fallback)
			key->kind->parse(field_of(config, key), &setting);
	}
	while ((line = text_next_statement(text)))
		parse_line(config, line, text->place, diag);
	settle_release(config, diag);
}

bool config_is_given(const struct config *config, const char *key)
{
	return map_get(&config->given, key);
}

void config_free(struct config *config)
{
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++)
		if (key->kind->release)
			key->kind->release(field_of(config, key));
	map_free(&config->given, free);
}
