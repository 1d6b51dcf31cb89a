/* SPDX-License-Identifier: MIT */
/* Circular lists, under the names that the kernel gives them. */
#ifndef SYSPROPS_NATIVE_LIST_H
#define SYSPROPS_NATIVE_LIST_H

#include "util/alloc.h"

struct list_head {
	struct list_head *next;
	struct list_head *prev;
};

static inline void join_links(struct list_head *first, struct list_head *second)
{
	first->next = second;
	second->prev = first;
}

static inline void list_add(struct list_head *link, struct list_head *after)
{
	join_links(link, after->next);
	join_links(after, link);
}

static inline void list_del(struct list_head *link)
{
	join_links(link->prev, link->next);
	join_links(link, link);
}

static inline void list_splice_tail(struct list_head *list, struct list_head *head)
{
	if (list->next == list)
		return;
	join_links(head->prev, list->next);
	join_links(list->prev, head);
}

#define LIST_HEAD(name) struct list_head name = { &(name), &(name) }
#define INIT_LIST_HEAD(head) join_links(head, head)
#define list_del_init list_del
#define list_move(link, head) (list_del(link), list_add(link, head))
#define list_move_tail(link, head) (list_del(link), list_add(link, (head)->prev))
#define list_empty(head) ((head)->next == (head))
#define list_last_entry(head, type, member) container_of((head)->prev, type, member)

#define entry_after(link, item, member) container_of((link)->next, typeof(*(item)), member)

#define list_for_each_entry(item, head, member)                                   \
	for ((item) = entry_after(head, item, member); &(item)->member != (head); \
	     (item) = entry_after(&(item)->member, item, member))

#define list_for_each_entry_safe(item, following, head, member)                                   \
	for ((item) = entry_after(head, item, member);                                            \
	     (following) = entry_after(&(item)->member, item, member), &(item)->member != (head); \
	     (item) = (following))

#endif /* SYSPROPS_NATIVE_LIST_H */
