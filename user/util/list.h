/* SPDX-License-Identifier: MIT */
/* Circular lists of structures that hold their own link. A list's head is a link too. */
#ifndef SYSPROPS_UTIL_LIST_H
#define SYSPROPS_UTIL_LIST_H

#include <stdbool.h>

#include "util/alloc.h"

struct list {
	struct list *next;
	struct list *previous;
};

/* clang-format off */
#define LIST_EMPTY_AT(head) { &(head), &(head) }
/* clang-format on */

static inline void list_init(struct list *head)
{
	head->next = head;
	head->previous = head;
}

static inline bool list_is_empty(const struct list *head)
{
	return head->next == head;
}

static inline void list_append(struct list *head, struct list *link)
{
	*link = (struct list){ head, head->previous };
	head->previous->next = link;
	head->previous = link;
}

static inline void list_remove(struct list *link)
{
	link->previous->next = link->next;
	/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the list is circular */
	link->next->previous = link->previous;
}

/* Returns the structure whose member "link" is at @at, or NULL if that is @head. */
#define list_item(head, at, type) ((at) == (head) ? NULL : container_of(at, type, link))
#define list_first(head, type) list_item(head, (head)->next, type)
#define list_last(head, type) list_item(head, (head)->previous, type)

/* Declares @item. The list must not change meanwhile. */
#define list_for_each(item, head, type)                           \
	for (typeof(type) *item = list_first(head, type); (item); \
	     (item) = list_item(head, (item)->link.next, type))

#endif /* SYSPROPS_UTIL_LIST_H */
