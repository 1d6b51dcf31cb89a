// SPDX-License-Identifier: MIT
#include "propd/persist/load.h"

#include "propd/core/log.h"
#include "propd/persist/entry.h"
#include "propd/persist/erased.h"
#include "propd/persist/import.h"
#include "propd/persist/live.h"
#include "propd/persist/staging.h"

#define READY_PROPERTY "ro.persistent_properties.ready"

struct comparison {
	const struct scan *scan;
	struct sysprops_stream *saver;
};

static void save_again(const char *name, void *saver)
{
	int error = sysprops_answer(saver, 0, name, 0, NULL);

	if (error)
		log_error("cannot have %s saved again: %s", name, sysprops_strerror(error));
}

static void make_live(const struct scan *scan)
{
	struct {
		ARRAY_OF(struct sysprops_change);
	} changes = {};
	int *results, refused;

	map_for_each(entry, &scan->values)
		if (!live_has_saved(entry->key, entry->value))
			*array_push(&changes) =
				live_saved_change(entry->key, entry->value, scan->directory->path);

	results = xcalloc(changes.count, sizeof(*results));
	refused = changes.count ? sysprops_set_many(changes.items, changes.count, results) : 0;
	if (refused < 0)
		diag_error(scan->diag, place_at(scan->directory->path, 0), "not loaded: %s",
			   sysprops_strerror(refused));
	for (size_t i = 0; refused > 0 && i < changes.count; i++)
		if (results[i] && results[i] != -SYSPROPS_E_OUTRANKED)
			entry_report(scan->directory, changes.items[i].name,
				     sysprops_strerror(results[i]), scan->diag);
	free(results);
	free(changes.items);
}

/* A value may have been saved to a directory that a mount has since covered. */
static int save_if_missing(const struct sysprops_property *property, void *cookie)
{
	const struct comparison *comparison = cookie;
	const struct scan *scan = comparison->scan;
	const char *saved;

	if (scan_check_name(scan, property->name) || map_get(&scan->unusable, property->name))
		return 0;
	saved = map_get(&scan->values, property->name);
	if ((!saved || strcmp(saved, property->value) != 0) &&
	    live_state(property->name).origin >= SYSPROPS_ORIGIN_SAVED)
		save_again(property->name, comparison->saver);
	return 0;
}

static void announce(void)
{
	int error = sysprops_set(READY_PROPERTY, "true");

	if (error && error != -SYSPROPS_E_READ_ONLY)
		log_error("cannot set " READY_PROPERTY ": %s", sysprops_strerror(error));
}

int load_saved(const struct propd *propd, struct directory *directory,
	       struct sysprops_stream *saver, struct diag *diag)
{
	struct scan scan = { directory, propd->rules_flags, diag, {}, {} };
	struct comparison comparison = { &scan, saver };
	int read_error, error;

	/* First, because a delete that is unsaved outranks the file. */
	erased_carry_over(propd, &directory->id, save_again, saver);

	read_error = scan_read(&scan);
	error = read_error ?: import_once(&scan);
	error = staging_apply(&scan) ?: error;
	make_live(&scan);
	if (!error)
		sysprops_foreach(save_if_missing, &comparison);
	if (!read_error)
		announce();

	scan_free(&scan);
	propd_release_memory();
	return error;
}
