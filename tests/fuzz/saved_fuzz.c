// SPDX-License-Identifier: MIT
/* Whatever is read from persistent_properties is legal, and survives being written and read again. */
#include <common/syntax.h>
#include <stdint.h>

#include "parse/saved.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct saved_list *list)
{
	struct saved_list again = {};
	struct buffer bytes = {};
	struct diag diag = {};

	if (saved_proto_format(list, &bytes, &diag) ||
	    saved_proto_parse(&again, buffer_string(&bytes), bytes.len, "again", &diag) ||
	    diag.errors || again.count != list->count)
		abort();
	for (size_t i = 0; i < list->count; i++)
		if (strcmp(list->items[i].name, again.items[i].name) != 0 ||
		    strcmp(list->items[i].value, again.items[i].value) != 0)
			abort();
	saved_list_free(&again);
	buffer_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer messages = {};
	struct diag diag = { .report = diag_to_buffer, .cookie = &messages };
	struct saved_list list = {};

	if (!saved_proto_parse(&list, data, size, "input", &diag))
		check_round_trip(&list);
	else if (list.count || !diag.errors)
		abort();
	array_for_each(record, &list)
		if (sysprops_check_name(record->name, strlen(record->name)) ||
		    sysprops_check_value(record->value, strlen(record->value)))
			abort();
	saved_list_free(&list);
	buffer_free(&messages);
	return 0;
}
