// SPDX-License-Identifier: MIT
/* propctl check --root DIR: all that propd would load from a board's tree, in propd's order. */
#include <sys/stat.h>

#include "check.h"
#include "parse/apps/files.h"
#include "parse/props/defaults.h"
#include "parse/props/derive.h"
#include "parse/root.h"
#include "parse/sources.h"

#define WHOLE_TREE place_at(NULL, 0)

static void move_into_tree(const struct check *check, char **path)
{
	char *moved = *path ? root_follow(check->root, *path) : NULL;

	free(*path);
	*path = moved;
}

/* Returns false if the tree has none, as a phone's has not. */
static bool read_config(struct check *check)
{
	const char *named = check->config_path;
	char *path = named ? xstrdup(named) : root_follow(check->root, CONFIG_PATH);
	struct text text;
	int error = text_read(&text, path, named ? FILE_ANY_KIND : FILE_OPTIONAL | FILE_NOT_SHARED,
			      &check->diag);

	/* The places of the keys point into the path. */
	text.place.file = strings_take(&check->script.paths, path);
	check_take_config(check, &text);
	text_free(&text);
	move_into_tree(check, &check->config.device_tree_dir);
	move_into_tree(check, &check->config.cmdline_file);
	move_into_tree(check, &check->config.bootconfig_file);
	return error != -ENOENT;
}

static void read_rules(struct check *check, enum source_kind kind)
{
	struct strings paths = {};
	struct text text;

	sources_list(&check->config, kind, check->root, &paths, &check->diag);
	array_for_each(path, &paths) {
		if (text_read(&text, *path, FILE_OPTIONAL | FILE_NOT_SHARED, &check->diag))
			continue;
		if (kind == SOURCE_ACL)
			acl_parse(&check->acl, &text, &check->diag);
		else
			contexts_parse(&check->contexts, &text, &check->diag);
		check->has_contexts |= kind == SOURCE_CONTEXTS;
		text_free(&text);
	}
	strings_free(&paths);
}

static void check_policy(struct check *check)
{
	const struct config *config = &check->config;
	bool has_file = config->policy_file && root_has(check->root, config->policy_file);
	bool has_policy = has_file || root_has(check->root, "/etc/selinux/config");
	struct buffer policy = {};
	char *path;

	if (!check->contexts.count && (has_policy || config->load_policy))
		diag_report(
			&check->diag, config->load_policy ? DIAG_ERROR : DIAG_WARNING, WHOLE_TREE,
			"no property_contexts gives a label, so under SELinux propd does not start");
	if (!config->load_policy)
		return;
	if (config->policy_file && (has_file || config_is_given(config, "policy_file"))) {
		path = root_follow(check->root, config->policy_file);
		file_read(path, FILE_NOT_SHARED, &policy, NULL, &check->diag);
		buffer_free(&policy);
		free(path);
	} else if (!has_policy) {
		diag_error(
			&check->diag, WHOLE_TREE,
			"load_policy is on, but the tree has neither policy_file nor /etc/selinux/config");
	}
}

static void note_ueventd(struct check *check, const struct strings *read)
{
	static const char *const paths[] = { "/ueventd.rc", "/system/etc/ueventd.rc" };

	array_for_each(path, read)
		if (strstr(strrchr(*path, '/') ?: *path, "ueventd"))
			return;
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		if (root_has(check->root, paths[i])) {
			diag_note(&check->diag, place_at(paths[i], 0), RC_UEVENTD_NOTE);
			return;
		}
	}
}

/* Whoever brings a phone's tree, with no propd.conf yet, wants to hear of its rc files too. */
static void add_phones_rc(struct check *check, struct config *config)
{
	struct strings found = {};
	struct place place;

	if (!check->release)
		config->release = defaults_stated_release(&check->props, &place) ?: config->release;
	sources_of_release(config->release, RELEASE_RC, check->root, &found);
	config->android_rc = found.count;
	if (found.count)
		diag_note(
			&check->diag, WHOLE_TREE,
			"Android's rc files are checked too; propd reads them only with 'android_rc = on'");
	strings_free(&found);
}

static void read_rc(struct check *check, bool has_config)
{
	struct config config = check->config;
	struct strings paths = {};
	struct rc_source source;

	if (!has_config)
		add_phones_rc(check, &config);
	source = check_rc_source(check, config.release);
	source.file_flags = FILE_TRUSTED | FILE_OPTIONAL;
	sources_list(&config, SOURCE_RC, check->root, &paths, &check->diag);
	array_for_each(path, &paths)
		rc_read(&check->script, *path, &source);
	strings_free(&paths);
	note_ueventd(check, &check->script.paths);
	check_finish_rc(check, check->root);
	check_services(check);
}

static void read_app_rules(struct check *check)
{
	struct strings paths = {};
	struct buffer bytes = {};
	struct text text;

	app_files_list(APP_SEAPP_CONTEXTS, check->root, &paths);
	array_for_each(path, &paths) {
		if (!text_read(&text, *path, 0, &check->diag))
			check_seapp(check, &text);
		text_free(&text);
	}
	strings_free(&paths);

	app_files_list(APP_MAC_PERMISSIONS, check->root, &paths);
	array_for_each(path, &paths) {
		if (!file_read(*path, 0, &bytes, NULL, &check->diag))
			check_mac_permissions(check, *path, buffer_string(&bytes), bytes.len);
		buffer_free(&bytes);
	}
	strings_free(&paths);
}

static bool is_directory(const char *path, struct diag *diag)
{
	struct stat status;
	int error = stat(path, &status) ? errno : S_ISDIR(status.st_mode) ? 0 : ENOTDIR;

	if (error)
		diag_error(diag, place_at(path, 0), "%s", strerror(error));
	return !error;
}

static bool has_file_values(const struct props *props)
{
	pool_for_each(key, &props->by_name)
		if (container_of(key, struct prop, name)->line)
			return true;
	return false;
}

void check_tree(struct check *check)
{
	bool has_config;

	if (!is_directory(check->root, &check->diag))
		return;
	has_config = read_config(check);
	read_rules(check, SOURCE_CONTEXTS);
	read_rules(check, SOURCE_ACL);
	check_finish_rules(check);
	check_policy(check);

	check->props.file_flags = FILE_TRUSTED;
	defaults_read(&check->props, &check->config);
	if (check->derive)
		derive_props(&check->props);
	read_rc(check, has_config);
	read_app_rules(check);

	if (!has_config && !check->has_contexts && !check->acl.count && !check->script.text_len &&
	    !has_file_values(&check->props))
		diag_warning(&check->diag, place_at(check->root, 0),
			     "propd would find nothing to load here; is it the root of the tree?");
}
