// SPDX-License-Identifier: MIT
#include "parse/saved.h"

void saved_list_add(struct saved_list *list, const char *name, const char *value)
{
	*array_push(list) = (struct saved_record){ xstrdup(name), xstrdup(value) };
}

void saved_list_free(struct saved_list *list)
{
	array_for_each(record, list) {
		free(record->name);
		free(record->value);
	}
	free(list->items);
	*list = (struct saved_list){};
}
