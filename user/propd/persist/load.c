// SPDX-License-Identifier: MIT
#include "propd/persist/load.h"

#include "propd/core/log.h"
#include "propd/persist/import.h"
#include "propd/persist/live.h"
#include "propd/persist/staging.h"
#include "saved/entry.h"

#define HOW_TO_RESET "'propctl reset --all' returns all values to their defaults"

struct comparison {
	const struct load *load;
	const struct scan *scan;
	/* The disk lacks values by no wish of the user's. */
	bool restores;
	size_t missing;
};

static void save_again(const struct load *load, const char *name)
{
	int error = sysprops_resave(load->saver, name);

	if (error)
		log_error("cannot have %s saved again: %s", name, sysprops_strerror(error));
}

/* A delete that is unsaved outranks the file. */
static void erase_again(const struct load *load, const struct scan *scan)
{
	map_for_each(entry, load->erased) {
		struct live_state state;

		if (!map_get(&scan->values, entry->key))
			continue;
		state = live_state(entry->key);
		if (state.origin >= SYSPROPS_ORIGIN_SAVED || state.unsaved)
			continue;
		entry_say(scan->directory, entry->key, scan->diag, DIAG_WARNING,
			  "is removed, as it was earlier in this boot; setprop gives it a value");
		save_again(load, entry->key);
	}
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

static void adopt_edit(const struct scan *scan, const struct sysprops_property *live,
		       const char *saved)
{
	struct sysprops_change change = { .name = live->name,
					  .value = saved,
					  .expected = live->value,
					  .flags = SYSPROPS_CHANGE_NO_SYNC };

	/* A value that is refused has been reported already. */
	if (!sysprops_apply(&change, NULL))
		entry_say(scan->directory, live->name, scan->directory->diag, DIAG_NOTE,
			  "has changed on disk, and that value is now live");
}

static int compare_with_disk(const struct sysprops_property *live, void *cookie)
{
	struct comparison *comparison = cookie;
	const struct scan *scan = comparison->scan;
	const char *saved = map_get(&scan->values, live->name);
	struct live_state state;

	if (scan_check_name(scan, live->name) || map_get(&scan->unusable, live->name) ||
	    batch_same_value(saved, live->value))
		return 0;
	state = live_state(live->name);
	if (state.origin < SYSPROPS_ORIGIN_SAVED || state.unsaved)
		return 0;

	comparison->missing += !saved;
	if (comparison->restores)
		save_again(comparison->load, live->name);
	if (saved && comparison->restores)
		entry_say(scan->directory, live->name, scan->directory->diag, DIAG_WARNING,
			  "is replaced by the value of this boot; use setprop to change that");
	else if (saved)
		adopt_edit(scan, live, saved);
	return 0;
}

/* Deals with the live values that were saved, but that the directory does not have. */
static void reconcile(const struct load *load, const struct scan *scan, bool restores)
{
	struct comparison comparison = { load, scan, restores, 0 };
	struct place place = place_at(scan->directory->path, 0);

	sysprops_foreach(compare_with_disk, &comparison);
	if (comparison.missing && restores)
		diag_warning(scan->directory->diag, place,
			     "%zu live values that it lacks are saved to it again; " HOW_TO_RESET,
			     comparison.missing);
	else if (comparison.missing)
		diag_warning(scan->directory->diag, place,
			     "%zu live values were removed from it, and last until the next boot; "
			     "setprop saves one again, and " HOW_TO_RESET,
			     comparison.missing);
}

static void announce(void)
{
	int error = live_state(LOAD_READY).origin ? 0 : sysprops_set(LOAD_READY, "true");

	if (error)
		log_error("cannot set " LOAD_READY ": %s", sysprops_strerror(error));
}

int load_saved(const struct load *load)
{
	struct journal *journal = load->journal;
	struct scan scan = { journal->directory, journal, load->rules_flags, load->diag, {}, {} };
	int read_error = journal_load(journal, load->diag), error;
	bool restores = !load->is_known_disk || journal->contents.is_damaged ||
			journal->state == JOURNAL_UNUSABLE;

	/* If this fails, the journal keeps its changes and can take more. */
	if (!read_error)
		journal_checkpoint(journal);
	read_error = scan_read(&scan) ?: read_error;
	error = read_error ?: import_once(&scan);
	if (restores)
		erase_again(load, &scan);
	if (!read_error)
		error = staging_apply(&scan, load->is_known_disk) ?: error;
	make_live(&scan);
	if (!error)
		reconcile(load, &scan, restores);
	if (!read_error)
		announce();

	scan_free(&scan);
	return error;
}
