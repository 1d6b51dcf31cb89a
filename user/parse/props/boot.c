// SPDX-License-Identifier: MIT
#include "parse/props/boot.h"

#define KEY_PREFIX "androidboot."
#define BOOT_PREFIX "ro.boot."
#define COMPATIBLE "android,firmware"

static const struct {
	const char *name;
	const char *source;
	const char *fallback;
} copies[] = {
	{ "ro.serialno", BOOT_PREFIX "serialno", NULL },
	{ "ro.bootmode", BOOT_PREFIX "mode", "unknown" },
	{ "ro.baseband", BOOT_PREFIX "baseband", "unknown" },
	{ "ro.bootloader", BOOT_PREFIX "bootloader", "unknown" },
	{ "ro.hardware", BOOT_PREFIX "hardware", "unknown" },
	{ "ro.revision", BOOT_PREFIX "revision", "0" },
};

static void add(struct props *props, const char *suffix, const char *value, const char *path)
{
	char *name = xasprintf(BOOT_PREFIX "%s", suffix);

	props_add(props, name, value, place_at(path, 0), PROP_FIXED);
	free(name);
}

static void add_key(struct props *props, const char *key, const char *value, const char *path)
{
	if (sysprops_has_prefix(key, strlen(key), KEY_PREFIX))
		add(props, key + strlen(KEY_PREFIX), value, path);
}

/* Cuts the next word off *@rest, less its double quotes. Returns NULL at the end. */
static char *next_parameter(char **rest)
{
	char *word = *rest + strspn(*rest, " \t\n"), *at = word, *out = word;
	bool quoted = false;

	if (!*word)
		return NULL;
	/* The final newline ends even a word whose quote is still open. */
	for (; at[1] && (quoted || !strchr(" \t\n", *at)); at++) {
		if (*at == '"')
			quoted = !quoted;
		else
			*out++ = *at;
	}
	*out = '\0';
	*rest = at + 1;
	return word;
}

void boot_parse_cmdline(struct props *props, struct text *text)
{
	char *rest = text->data, *key;

	while (rest && (key = next_parameter(&rest))) {
		char *value = strchrnul(key, '=');

		if (*value)
			*value++ = '\0';
		add_key(props, key, value, text->place.file);
	}
}

/* The kernel prints a list as "a", "b", and uses single quotes round a double one. */
static char *join_list(char *value, bool keep_spaces)
{
	char *out = value, quote = '\0';

	for (const char *at = value; *at; at++) {
		if (*at == quote)
			quote = '\0';
		else if (!quote && (*at == '"' || *at == '\''))
			quote = *at;
		else if (quote || keep_spaces || *at != ' ' || out == value || out[-1] != ',')
			*out++ = *at;
	}
	*out = '\0';
	return value;
}

void boot_parse_bootconfig(struct props *props, struct text *text)
{
	char *key;

	while ((key = text_next_statement(text))) {
		char *value = strchrnul(key, '=');
		bool keep_spaces;

		if (*value)
			*value++ = '\0';
		key = text_trim(key);
		keep_spaces = !strcmp(key, KEY_PREFIX "boot_device") ||
			      !strcmp(key, KEY_PREFIX "boot_devices");
		add_key(props, key, join_list(text_trim(value), keep_spaces), text->place.file);
	}
}

static void read_parameters(struct props *props, const struct config *config)
{
	const struct {
		const char *path;
		void (*parse)(struct props *props, struct text *text);
	} sources[] = {
		{ config->cmdline_file, boot_parse_cmdline },
		{ config->bootconfig_file, boot_parse_bootconfig },
	};
	struct text text;

	for (size_t i = 0; i < ARRAY_SIZE(sources); i++) {
		if (!sources[i].path ||
		    text_read(&text, sources[i].path, FILE_OPTIONAL, props->diag))
			continue;
		sources[i].parse(props, &text);
		text_free(&text);
	}
}

static bool is_compatible(const char *directory, struct diag *diag)
{
	char *path = xasprintf("%s/compatible", directory);
	struct buffer value = {};
	bool compatible = !file_read(path, FILE_OPTIONAL, &value, NULL, diag) &&
			  !strcmp(buffer_string(&value), COMPATIBLE);

	buffer_free(&value);
	free(path);
	return compatible;
}

static void read_node_property(struct props *props, const char *path)
{
	const char *name = strrchr(path, '/') + 1;
	struct buffer value = {};

	if (strcmp(name, "name") != 0 && strcmp(name, "compatible") != 0 &&
	    !file_read(path, 0, &value, NULL, props->diag)) {
		for (size_t i = 0; i < value.len; i++)
			if (value.data[i] == ',')
				value.data[i] = '.';
		add(props, name, buffer_string(&value), path);
	}
	buffer_free(&value);
}

/* The device tree outranks the parameters, yet one of them can say where it is. */
static void read_device_tree(struct props *props, const struct config *config)
{
	struct diag quiet = {};
	struct props parameters = { .diag = &quiet };
	const char *directory = config->device_tree_dir;
	struct strings paths = {};

	if (!config_is_given(config, "device_tree_dir")) {
		read_parameters(&parameters, config);
		directory = props_value(&parameters, BOOT_PREFIX "android_dt_dir") ?: directory;
	}
	if (directory && is_compatible(directory, props->diag))
		file_list(directory, "", &paths, props->diag);
	array_for_each(path, &paths)
		read_node_property(props, *path);
	strings_free(&paths);
	props_free(&parameters);
}

void boot_read(struct props *props, const struct config *config)
{
	read_device_tree(props, config);
	read_parameters(props, config);
	boot_copy(props);
}

void boot_copy(struct props *props)
{
	for (size_t i = 0; i < ARRAY_SIZE(copies); i++) {
		const char *value = props_value(props, copies[i].source);

		if (value && *value)
			props_add(props, copies[i].name, value, place_at(copies[i].source, 0),
				  PROP_FIXED);
		else if (copies[i].fallback)
			props_add(props, copies[i].name, copies[i].fallback,
				  place_at("(built in)", 0), PROP_PLACEHOLDER);
	}
}
