// SPDX-License-Identifier: MIT
#include "android/copy/layout.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "android/copy/file.h"
#include "android/copy/routes.h"
#include "util/dirs.h"
#include "util/file_name.h"

#define SERIAL_FILE "properties_serial"
#define INFO_FILE "property_info"
#define CONTEXTS_FILE "property_contexts"
/* A listing maps every area, in a 32-bit process too, and all must be of one size. */
#define ADDRESS_SPACE (256u << 20)
#define AREA_SIZE_MAX (16u << 20)
#define AREA_SIZE_STEP (128u << 10)

static __printf(2, 3) void fail(struct layout *layout, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!layout->fault)
		layout->fault = xvasprintf(format, args);
	va_end(args);
}

static void fail_on(struct layout *layout, const char *path, int error)
{
	struct stat status;

	if (error == -EEXIST && !stat(path, &status) && S_ISCHR(status.st_mode))
		fail(layout, "%s is a device; load the module with devices=sysprops", path);
	else if (error == -EEXIST)
		fail(layout, "%s is in the way; remove it, or change android_area", path);
	else if (error == -EINVAL)
		fail(layout, "%s cannot have its label; it needs a tmpfs, and a policy that has it",
		     path);
	else if (error)
		fail(layout, "%s: %s", path, strerror(-error));
}

static struct area *open_in(struct layout *layout, const char *directory, const char *name,
			    const struct area_plan *plan)
{
	char *path = xasprintf("%s/%s", directory, name);
	struct area *area;

	fail_on(layout, path, area_open(&area, path, plan));
	free(path);
	return area;
}

/* Frees @contents. The label is the one that Android's policy lets all read. */
static void write_in(struct layout *layout, const char *directory, const char *name,
		     struct buffer *contents, bool labelled)
{
	struct file_plan plan = { labelled ? "u:object_r:property_info:s0" : NULL, true,
				  contents->data, contents->len, contents->len };
	char *path = xasprintf("%s/%s", directory, name);
	struct buffer old = {};
	struct diag quiet = {};

	if (file_read(path, FILE_TRUSTED, &old, NULL, &quiet) || old.len != contents->len ||
	    memcmp(old.data, contents->data, old.len) != 0)
		fail_on(layout, path, file_replace(path, &plan));
	buffer_free(&old);
	buffer_free(contents);
	free(path);
}

/* Android 7 and 8 read the second. They take every rule for a prefix, and the first that is longest. */
static void write_routes(struct layout *layout, const char *directory, bool labelled)
{
	const struct contexts *routes = &layout->routes;
	struct buffer contents = {};

	routes_to_property_info(routes, &contents);
	write_in(layout, directory, INFO_FILE, &contents, labelled);
	for (size_t i = 0; i < routes->count; i++)
		contexts_format_rule(&routes->items[routes->sorted[i].rule], &contents);
	write_in(layout, directory, CONTEXTS_FILE, &contents, labelled);
}

/* Those of labels that the rules no longer have, and with @all the others too. */
static void discard_areas(const struct layout *layout, const char *directory, bool all)
{
	struct strings paths = {};
	struct diag quiet = {};

	file_list(directory, "", &paths, &quiet);
	array_for_each(path, &paths) {
		const char *name = file_name(*path);

		if (all || (strcmp(name, SERIAL_FILE) != 0 && !map_get(&layout->areas, name)))
			area_discard(*path);
	}
	strings_free(&paths);
}

static int make_directory(const char *path)
{
	struct stat status;

	if (!stat(path, &status) && S_ISDIR(status.st_mode))
		return 0;
	return area_discard(path) ?: mkdir(path, 0755) ? -errno : 0;
}

static size_t area_size(size_t labels)
{
	size_t share = ADDRESS_SPACE / labels;

	return share >= AREA_SIZE_MAX ? AREA_SIZE_MAX :
					(share / AREA_SIZE_STEP + 1) * AREA_SIZE_STEP;
}

static void open_areas(struct layout *layout, const char *directory, struct area_plan plan,
		       bool labelled)
{
	array_for_each(rule, &layout->routes)
		map_entry(&layout->areas, rule->label);

	plan.size = area_size(layout->areas.count ?: 1);
	plan.label = labelled ? "u:object_r:" SERIAL_FILE ":s0" : NULL;
	plan.label_optional = true;
	layout->main = open_in(layout, directory, SERIAL_FILE, &plan);
	if (!layout->main)
		return;

	plan.size = layout->main->size;
	plan.size_fixed = true;
	plan.label_optional = false;
	map_for_each(entry, &layout->areas) {
		plan.label = labelled ? entry->key : NULL;
		entry->value = open_in(layout, directory, entry->key, &plan);
	}
	write_routes(layout, directory, labelled);
}

static void open_directory(struct layout *layout, const struct settings *settings,
			   uint64_t store_id, bool labelled)
{
	struct area_plan plan = { .format = &trie_format, .store_id = store_id };
	int error = make_directory(settings->area);

	if (error) {
		fail_on(layout, settings->area, error);
		return;
	}
	error = routes_read(&layout->routes, settings->contexts, settings->dialect);
	/* Running readers must not lose their files for the want of one of propd's. */
	if (error) {
		char *last = xasprintf("%s/" CONTEXTS_FILE, settings->area);

		if (!routes_read(&layout->routes, last, DIALECT_MODERN))
			error = 0;
		free(last);
	}
	if (error)
		fail(layout, "cannot read %s: %s; try 'propctl reload'", settings->contexts,
		     strerror(-error));
	else
		open_areas(layout, settings->area, plan, labelled);
	/* What cannot be kept current could come to hold what the rules hide. */
	discard_areas(layout, settings->area, !layout->main);
}

/* Of an earlier format. Without a serial of ours it is somebody else's, and stays. */
static void discard_directory(const struct layout *layout, const char *path)
{
	char *serial = xasprintf("%s/" SERIAL_FILE, path);

	if (!access(serial, F_OK) && !area_discard(serial)) {
		int directory = open(path, O_PATH | O_CLOEXEC);

		discard_areas(layout, path, true);
		unlinkat(directory, INFO_FILE, 0);
		unlinkat(directory, CONTEXTS_FILE, 0);
		close(directory);
		rmdir(path);
	}
	free(serial);
}

static void open_file(struct layout *layout, const struct settings *settings, uint64_t store_id,
		      bool labelled)
{
	const struct area_format *format =
		settings->area_format == ANDROID_AREA_FLAT ? &table_format : &trie_format;
	struct area_plan plan = {
		.format = format, .size = format->size, .size_fixed = true, .store_id = store_id
	};

	discard_directory(layout, settings->area);
	if (!labelled) {
		fail_on(layout, settings->area, area_open(&layout->main, settings->area, &plan));
		return;
	}
	area_discard(settings->area);
	fail(layout, "one file would show every name to every reader, and SELinux controls reads; "
		     "set android_area_format = directory, or read_control = off");
}

void layout_open(struct layout *layout, const struct settings *settings, uint64_t store_id,
		 bool labelled)
{
	*layout = (struct layout){};
	make_parents(settings->area, 0755);
	if (settings->area_format == ANDROID_AREA_DIRECTORY)
		open_directory(layout, settings, store_id, labelled);
	else
		open_file(layout, settings, store_id, labelled);
}

void layout_close(struct layout *layout)
{
	area_close(layout->main);
	map_free(&layout->areas, area_close);
	contexts_free(&layout->routes);
	free(layout->fault);
	*layout = (struct layout){};
}

struct area *layout_find(const struct layout *layout, const char *name, const char **label)
{
	*label = layout->areas.count ? routes_label(&layout->routes, name) : NULL;
	return *label ? map_get(&layout->areas, *label) : layout->main;
}

bool layout_sweep(struct layout *layout, area_judge_fn *judge)
{
	bool changed = layout->main->format->sweep(layout->main, judge);

	map_for_each(entry, &layout->areas) {
		struct area *area = entry->value;

		changed |= area && area->format->sweep(area, judge);
	}
	return changed;
}
