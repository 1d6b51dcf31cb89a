// SPDX-License-Identifier: MIT
#include "propd/persist/staging.h"

#include <common/syntax.h>

#include "propd/persist/live.h"
#include "saved/entry.h"

static bool is_staged(const char *name)
{
	return sysprops_has_prefix(name, strlen(name), SYSPROPS_NEXT_BOOT_PREFIX);
}

/* The module outlives propd but not a boot, so it knows what this boot has staged or withdrawn. */
static bool is_due(const char *staged, const char *value, bool is_known_disk)
{
	struct live_state state = live_state(staged);

	if (state.origin != SYSPROPS_ORIGIN_SET)
		return !state.unsaved;
	/* Until this boot has saved to the disk, what it holds is an earlier boot's. */
	return !is_known_disk && (state.unsaved || !live_has_saved(staged, value));
}

/* Returns NULL, or why @name cannot take @value. */
static const char *make_live(const struct scan *scan, const char *name, const char *value)
{
	struct sysprops_change change = live_saved_change(name, value, scan->directory->path);
	int error;

	if (is_staged(name))
		return "a value can be staged for the next boot only";
	error = live_has_saved(name, value) ? 0 : sysprops_apply(&change, NULL);
	return error && error != -SYSPROPS_E_OUTRANKED ? sysprops_strerror(error) : NULL;
}

int staging_apply(struct scan *scan, bool is_known_disk)
{
	/* A power cut must not part the saving of a value from the end of its staging. */
	struct batch moves = { .atomic = true };
	struct strings due = {};
	int error;

	map_for_each(entry, &scan->values)
		if (is_staged(entry->key) && is_due(entry->key, entry->value, is_known_disk))
			strings_add(&due, entry->key);

	array_for_each(staged, &due) {
		const char *name = *staged + strlen(SYSPROPS_NEXT_BOOT_PREFIX);
		char *value = map_remove(&scan->values, *staged);
		const char *fault = make_live(scan, name, value);

		if (fault)
			entry_report(scan->directory, *staged, fault, scan->diag);
		else
			batch_add(&moves, *staged, NULL, 0);
		if (!fault && !scan_check_name(scan, name))
			scan_apply(scan, batch_add(&moves, name, value, 0));
		free(value);
	}
	strings_free(&due);

	error = moves.count ? journal_commit(scan->journal, &moves) : 0;
	batch_free(&moves);
	return error;
}
