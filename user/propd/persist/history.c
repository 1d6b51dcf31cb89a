// SPDX-License-Identifier: MIT
#include "propd/persist/history.h"

#include <inttypes.h>

#include "propd/core/log.h"
#include "propd/core/record.h"
#include "propd/persist/load.h"

#define PERSIST "persist/"
#define LOCATION "location"
#define ERASED "erased/"
/* Users can delete any number of names that were never set. */
#define ERASED_BYTES_MAX (256 << 10)

static void add_erased(struct history *history, const char *name)
{
	map_put(&history->erased, name, history);
	history->erased_bytes += strlen(name) + 1;
}

static void note_erased(struct history *history, const char *name)
{
	if (history->erased_bytes > ERASED_BYTES_MAX || map_get(&history->erased, name))
		return;
	add_erased(history, name);
	strings_add(&history->unrecorded, name);
	if (history->erased_bytes > ERASED_BYTES_MAX)
		log_warning("too many deletes to remember; a later mount could undo the next");
}

void history_note_erased(struct history *history, const struct batch *batch)
{
	array_for_each(change, batch)
		if (!change->value && !change->error)
			note_erased(history, change->name);
}

bool history_is_recorded(const struct history *history)
{
	return !history->unrecorded.count && history->is_known_disk == history->recorded_known &&
	       !memcmp(&history->locator.last, &history->recorded, sizeof(history->recorded));
}

void history_record(struct history *history)
{
	const struct location *last = &history->locator.last;

	if (history_is_recorded(history))
		return;
	record_put(PERSIST, LOCATION,
		   "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %d", last->path_crc,
		   last->device, last->mount_depth, last->inode, last->birth_ns,
		   history->is_known_disk);
	array_for_each(name, &history->unrecorded)
		record_put(ERASED, *name, "%s", "");
	record_commit();

	history->recorded = *last;
	history->recorded_known = history->is_known_disk;
	strings_free(&history->unrecorded);
}

void history_restore(struct history *history, const struct config *config)
{
	struct strings names = {};
	uint64_t numbers[6];

	locator_init(&history->locator, config);
	if (record_get_numbers(PERSIST, LOCATION, numbers, ARRAY_SIZE(numbers))) {
		history->locator.last = history->recorded = (struct location){
			numbers[0], numbers[1], numbers[2], numbers[3], numbers[4],
		};
		history->is_known_disk = history->recorded_known = numbers[5];
	} else {
		/* The propd before this one may have kept no record. */
		history->is_known_disk = propd_lookup(NULL, LOAD_READY);
	}

	record_list(ERASED, &names);
	array_for_each(name, &names)
		add_erased(history, *name);
	strings_free(&names);
}
