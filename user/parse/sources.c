// SPDX-License-Identifier: MIT
#include "parse/sources.h"

#include "parse/root.h"

static bool add_existing(struct strings *paths, const char *root, const char *path)
{
	return root_has(root, path) && strings_add(paths, path);
}

static void add_old_layout(struct strings *paths, const char *root, const char *partition)
{
	for (const char *const *name = release_old_layout; *name; name++) {
		char *path = xasprintf("/%s/%s", partition, *name);

		add_existing(paths, root, path);
		free(path);
	}
}

void sources_of_release(const struct release *release, enum release_kind kind, const char *root,
			struct strings *paths)
{
	const struct release_file *file = NULL;
	size_t first = paths->count;

	while ((file = release_next_file(release, kind, root, file))) {
		const char *const *path = file->paths;

		if (file->when == WHEN_NOTHING_ELSE && paths->count > first)
			continue;
		while (*path && !add_existing(paths, root, *path))
			path++;
		if (!*path && file->partition)
			add_old_layout(paths, root, file->partition);
	}
}

static void list_under(const struct strings *entries, enum source_kind kind, const char *root,
		       struct strings *paths, struct diag *diag)
{
	static const char *const suffixes[] = {
		[SOURCE_CONTEXTS] = "property_contexts",
		[SOURCE_ACL] = "acl",
		[SOURCE_PROPS] = ".prop",
		[SOURCE_RC] = ".rc",
	};
	bool may_be_link = kind == SOURCE_CONTEXTS || kind == SOURCE_ACL;
	struct strings rooted = {};

	array_for_each(entry, entries)
		strings_take(&rooted, (may_be_link ? root_follow : root_path)(root, *entry));
	file_list_all(&rooted, suffixes[kind], paths, diag);
	strings_free(&rooted);
}

/* On Android, no file hides one of the same name on another partition. */
static void list_android(const struct config *config, enum source_kind kind, const char *root,
			 struct strings *paths, struct diag *diag)
{
	struct strings entries = {};

	sources_of_release(config->release, kind == SOURCE_RC ? RELEASE_RC : RELEASE_CONTEXTS, root,
			   &entries);
	array_for_each(entry, &entries)
		list_under(&(struct strings){ entry, 1, 1 }, kind, root, paths, diag);
	strings_free(&entries);
}

void sources_list(const struct config *config, enum source_kind kind, const char *root,
		  struct strings *paths, struct diag *diag)
{
	const struct strings *const entries[] = {
		[SOURCE_CONTEXTS] = &config->contexts_files,
		[SOURCE_ACL] = &config->acl_files,
		[SOURCE_PROPS] = &config->prop_files,
		[SOURCE_RC] = &config->rc_files,
	};

	if ((kind == SOURCE_CONTEXTS && !config_is_given(config, "contexts_files")) ||
	    (kind == SOURCE_RC && config->android_rc))
		list_android(config, kind, root, paths, diag);
	if (kind != SOURCE_ACL || config->acl)
		list_under(entries[kind], kind, root, paths, diag);
}

static void add_passed_over(struct buffer *list, const struct release *stated,
			    const struct release *used, enum release_kind kind, const char *root)
{
	struct strings wanted = {}, read = {};

	sources_of_release(stated, kind, root, &wanted);
	sources_of_release(used, kind, root, &read);
	array_for_each(path, &wanted)
		if (!strings_has(&read, *path))
			buffer_printf(list, "%s%s", list->len ? ", " : "", *path);
	strings_free(&wanted);
	strings_free(&read);
}

void sources_check_release(const struct config *config, const struct release *stated,
			   const char *root, struct place place, struct diag *diag)
{
	struct buffer list = {};

	if (!config_is_given(config, "prop_files"))
		add_passed_over(&list, stated, config->release, RELEASE_PROPS, root);
	if (!config_is_given(config, "contexts_files"))
		add_passed_over(&list, stated, config->release, RELEASE_CONTEXTS, root);
	if (list.len)
		diag_warning(
			diag, place,
			"these files are of Android %s, which also reads %s; put 'android_version = %s' in propd.conf",
			stated->name, list.data, stated->name);
	buffer_free(&list);
}
