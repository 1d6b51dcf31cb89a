/* SPDX-License-Identifier: GPL-2.0 */
/* Changes that have yet to reach the disk. The store's lock covers all of it. */
#ifndef _SYSPROPS_SAVER_H
#define _SYSPROPS_SAVER_H

#include <linux/rbtree.h>

#include "stream.h"
#include "ticket.h"

struct sysprops_unsaved;

struct sysprops_saver {
	struct sysprops_stream *stream; /* the daemon's, or NULL */
	struct rb_root by_name;
	struct list_head fresh; /* for the daemon to read */
	struct list_head taken; /* it has read them */
	struct list_head group; /* what it has yet to read of a group that it has begun */
	struct list_head failed;
	struct list_head tickets;
	u32 count;
};

void sysprops_saver_init(struct sysprops_saver *saver);
void sysprops_saver_destroy(struct sysprops_saver *saver);

struct sysprops_unsaved *sysprops_saver_find(struct sysprops_saver *saver,
					     struct sysprops_text name);

/* A change takes two steps, so that all that can fail comes before the value changes. */
struct sysprops_unsaved *sysprops_saver_prepare(struct sysprops_store *store,
						struct sysprops_text name, bool deleting);
void sysprops_saver_cancel(struct sysprops_store *store, struct sysprops_unsaved *unsaved);
/* A transaction commits its names @grouped, under one hold of the lock. One ticket awaits all. */
void sysprops_saver_commit(struct sysprops_store *store, struct sysprops_unsaved *unsaved,
			   bool grouped);

/* Has @ticket finished once @only, or with NULL all that is unsaved now, is on disk. */
void sysprops_saver_await(struct sysprops_store *store, struct sysprops_unsaved *only,
			  struct sysprops_ticket *ticket);
void sysprops_saver_retry(struct sysprops_saver *saver);

int sysprops_saver_attach(struct sysprops_stream *stream);
int sysprops_saver_distrust(struct sysprops_store *store, struct sysprops_text name);
void sysprops_saver_answer(struct sysprops_store *store, struct sysprops_text name, u64 serial,
			   int error, const char *text);

#endif /* _SYSPROPS_SAVER_H */
