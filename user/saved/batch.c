// SPDX-License-Identifier: MIT
#include "saved/batch.h"

struct batch_change *batch_find(const struct batch *batch, const char *name)
{
	const size_t *position = map_get(&batch->positions, name);

	return position ? &batch->items[*position] : NULL;
}

struct batch_change *batch_add(struct batch *batch, const char *name, const char *value,
			       uint64_t serial)
{
	struct map_entry *position = map_entry(&batch->positions, name);
	struct batch_change *change;

	if (!position->value) {
		array_push(batch);
		position->value = xcalloc(1, sizeof(size_t));
		*(size_t *)position->value = batch->count - 1;
	}
	change = &batch->items[*(size_t *)position->value];
	free(change->value);
	*change = (struct batch_change){
		.name = position->key,
		.value = value ? xstrdup(value) : NULL,
		.serial = serial,
	};
	batch->value_bytes += value ? strlen(value) : 0;
	return change;
}

void batch_copy(struct batch *batch, const struct batch_change *change)
{
	batch_add(batch, change->name, change->value, change->serial)->base = change->base;
}

void batch_free(struct batch *batch)
{
	array_for_each(change, batch)
		free(change->value);
	free(batch->items);
	map_free(&batch->positions, free);
	*batch = (struct batch){};
}

void batch_note(struct batch_change *change, int error, const char *action)
{
	if (error && !change->error) {
		change->error = error;
		change->action = action;
	}
}

void batch_note_all(struct batch *batch, int error, const char *action)
{
	array_for_each(change, batch)
		batch_note(change, error, action);
}

int batch_result(struct batch *batch, struct directory *directory)
{
	array_for_each(change, batch) {
		if (!change->error)
			continue;
		if (batch->atomic)
			batch_note_all(batch, change->error, change->action);
		return directory_fail(directory, change->error, change->action);
	}
	return 0;
}
