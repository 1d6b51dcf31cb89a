// SPDX-License-Identifier: MIT
#include "parse/props/defaults.h"

#include "parse/props/boot.h"
#include "parse/props/derive.h"
#include "parse/sources.h"

static bool has_value(const struct props *props, const char *name, const char *value)
{
	return !strcmp(props_value(props, name) ?: "", value);
}

static void import_old_layout(struct props *props, const char *partition)
{
	for (const char *const *name = release_old_layout; *name; name++) {
		char *path = xasprintf("/%s/%s", partition, *name);

		props_import(props, path);
		free(path);
	}
}

static void read_old_partition(struct props *props, const char *partition, long last_sdk)
{
	struct props trial = { .diag = &(struct diag){},
			       .dialect = props->dialect,
			       .root = props->root,
			       .file_flags = props->file_flags };
	char *name = xasprintf("ro.%s.build.version.sdk", partition);
	const struct prop *sdk;

	import_old_layout(&trial, partition);
	sdk = props_find(&trial, name);
	if (sdk && strtol(prop_value(sdk), NULL, 10) > last_sdk)
		diag_error(props->diag, prop_place(&trial, sdk),
			   "the file is skipped: after SDK %ld it belongs at /%s/etc/build.prop",
			   last_sdk, partition);
	else
		import_old_layout(props, partition);
	props_free(&trial);
	free(name);
}

static void read_release_file(struct props *props, const struct release_file *file)
{
	const char *const *path = file->paths;

	props->filter = file->filter;
	while (*path && props_import(props, *path))
		path++;
	props->filter = NULL;
	if (!*path && file->partition)
		read_old_partition(props, file->partition, file->old_layout_sdk);
}

static void read_release(struct props *props)
{
	const struct release_file *file = NULL;

	while ((file = release_next_file(props->release, RELEASE_PROPS, props->root, file))) {
		if (file->when != WHEN_NOT_CHARGING || !has_value(props, "ro.bootmode", "charger"))
			read_release_file(props, file);
		if (file->then_usb)
			derive_usb_config(props);
	}
}

static void read_configured(struct props *props, const struct config *config)
{
	struct strings paths = {};

	sources_list(config, SOURCE_PROPS, props->root, &paths, props->diag);
	array_for_each(path, &paths)
		props_read(props, *path);
	strings_free(&paths);
}

const struct release *defaults_stated_release(const struct props *props, struct place *place)
{
	const struct prop *sdk = props_find(props, "ro.build.version.sdk");

	if (!sdk)
		return NULL;
	*place = prop_place(props, sdk);
	return release_of_sdk(strtoul(prop_value(sdk), NULL, 10));
}

void defaults_read(struct props *props, const struct config *config)
{
	const struct release *stated;
	struct place place;

	props->release = config->release;
	boot_read(props, config);
	if (config_is_given(config, "prop_files"))
		read_configured(props, config);
	else
		read_release(props);
	if (release_has(props->release, TRAIT_DERIVED_PRODUCT))
		derive_props(props);

	stated = defaults_stated_release(props, &place);
	if (stated)
		sources_check_release(config, stated, props->root, place, props->diag);

	props_fix(props);
	if (config->local_prop_file && has_value(props, "ro.debuggable", "1"))
		props_import(props, config->local_prop_file);
}
