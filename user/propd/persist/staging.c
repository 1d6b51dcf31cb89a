// SPDX-License-Identifier: MIT
#include "propd/persist/staging.h"

#include <common/syntax.h>
#include <stdio.h>
#include <unistd.h>

#include "propd/persist/entry.h"
#include "propd/persist/live.h"

static bool is_staged(const char *name)
{
	return sysprops_has_prefix(name, strlen(name), SYSPROPS_NEXT_BOOT_PREFIX);
}

/* The module outlives propd but not a boot, so it knows which boot staged a value. */
static bool is_from_this_boot(const char *staged)
{
	struct live_state state = live_state(staged);

	return state.origin == SYSPROPS_ORIGIN_SET || state.unsaved;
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

/* One rename both saves the value and drops its staging, so a power cut cannot part the two. */
static int move_file(struct scan *scan, const char *staged, const char *name, const char *value)
{
	int fd = scan->directory->fd, error;

	if (scan_check_name(scan, name))
		return unlinkat(fd, staged, 0) ? -errno : 0;

	free(map_put(&scan->values, name, xstrdup(value)));
	if (map_get(&scan->unusable, name)) {
		error = entry_set_aside(scan->directory, name);
		if (error)
			return error;
		free(map_remove(&scan->unusable, name));
	}
	return renameat(fd, staged, fd, name) ? -errno : 0;
}

int staging_apply(struct scan *scan)
{
	struct strings due = {};
	bool moved = false;
	int error = 0;

	map_for_each(entry, &scan->values)
		if (is_staged(entry->key) && !is_from_this_boot(entry->key))
			strings_add(&due, entry->key);

	array_for_each(staged, &due) {
		const char *name = *staged + strlen(SYSPROPS_NEXT_BOOT_PREFIX);
		char *value = map_remove(&scan->values, *staged);
		const char *fault = make_live(scan, name, value);

		if (fault)
			entry_report(scan->directory, *staged, fault, scan->diag);
		else
			error = move_file(scan, *staged, name, value) ?: error;
		moved |= !fault;
		free(value);
	}
	strings_free(&due);

	if (moved)
		error = directory_sync(scan->directory) ?: error;
	return error ? directory_fail(scan->directory, error, "move staged values in") : 0;
}
