// SPDX-License-Identifier: MIT
#include "parse/saved.h"

void saved_list_add(struct saved_list *list, const char *name, const char *value)
{
	*array_push(list) = (struct saved_record){ xstrdup(name), xstrdup(value) };
}

static void add(void *list, const char *name, const char *value)
{
	saved_list_add(list, name, value);
}

int saved_proto_parse(struct saved_list *list, const void *data, size_t size, const char *path,
		      struct diag *diag)
{
	return saved_proto_read(add, list, data, size, path, diag);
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
