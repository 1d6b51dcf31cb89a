// SPDX-License-Identifier: MIT
#include "parse/props/defaults.h"

#include <unistd.h>

#include "parse/props/boot.h"
#include "parse/props/derive.h"

static const struct {
	const char *path;
	/* A partition whose older layout is read if @path is missing, and that layout's last SDK. */
	const char *partition;
	long last_sdk;
} modern_files[] = {
	{ .path = "/second_stage_resources/system/etc/ramdisk/build.prop" },
	{ .path = "/system/build.prop" },
	{ "/system_ext/etc/build.prop", "system_ext", 30 },
	{ .path = "/system_dlkm/etc/build.prop" },
	{ .path = "/vendor/default.prop" },
	{ .path = "/vendor/build.prop" },
	{ .path = "/vendor_dlkm/etc/build.prop" },
	{ .path = "/odm_dlkm/etc/build.prop" },
	{ "/odm/etc/build.prop", "odm", 28 },
	{ "/product/etc/build.prop", "product", 30 },
	{ .path = "/debug_ramdisk/adb_debug.prop" },
};

static bool has_value(const struct props *props, const char *name, const char *value)
{
	return !strcmp(props_value(props, name) ?: "", value);
}

static void read_classic(struct props *props)
{
	if (!has_value(props, "ro.bootmode", "charger"))
		props_import(props, "/default.prop");
	props_import(props, "/system/build.prop");
	props_import(props, "/system/default.prop");
}

static void import_old_layout(struct props *props, const char *partition)
{
	static const char *const names[] = { "default.prop", "build.prop" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		char *path = xasprintf("/%s/%s", partition, names[i]);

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
	sdk = map_get(&trial.by_name, name);
	if (sdk && strtol(sdk->value, NULL, 10) > last_sdk)
		diag_error(props->diag, sdk->place,
			   "the file is skipped: after SDK %ld it belongs at /%s/etc/build.prop",
			   last_sdk, partition);
	else
		import_old_layout(props, partition);
	props_free(&trial);
	free(name);
}

static void read_modern(struct props *props)
{
	char *recovery = xasprintf("%s/system/bin/recovery", props->root ?: "");

	if (!access(recovery, F_OK))
		props_import(props, "/prop.default");
	free(recovery);

	for (size_t i = 0; i < ARRAY_SIZE(modern_files); i++)
		if (props_import(props, modern_files[i].path) && modern_files[i].partition)
			read_old_partition(props, modern_files[i].partition,
					   modern_files[i].last_sdk);
}

static void read_configured(struct props *props, const struct strings *entries)
{
	struct strings paths = {};

	file_list_all(entries, ".prop", &paths, props->diag);
	array_for_each(path, &paths)
		props_import(props, *path);
	strings_free(&paths);
}

void defaults_read(struct props *props, const struct config *config)
{
	boot_read(props, config);
	if (config_is_given(config, "prop_files"))
		read_configured(props, &config->prop_files);
	else if (props->dialect == DIALECT_MODERN)
		read_modern(props);
	else
		read_classic(props);
	if (props->dialect == DIALECT_MODERN)
		derive_props(props);

	props_fix(props);
	if (config->local_prop_file && has_value(props, "ro.debuggable", "1"))
		props_import(props, config->local_prop_file);
}
