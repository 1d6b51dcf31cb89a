/* SPDX-License-Identifier: GPL-2.0 */
/* Changes that have yet to reach the disk. The store's lock covers all of it. */
#ifndef _SYSPROPS_SAVER_H
#define _SYSPROPS_SAVER_H

#include <linux/rbtree.h>

#include "stream.h"
#include "ticket.h"

struct sysprops_kept_event;
struct sysprops_unsaved;

/* What one change needs in order to be marked unsaved. It starts out as zeros. */
struct sysprops_save {
	struct sysprops_unsaved *unsaved; /* from the reservation on */
	struct sysprops_unsaved *new_unsaved;
	struct sysprops_kept_event *new_kept;
	u32 kept_size; /* of @new_kept, or that it should have */
	bool charged;
};

struct sysprops_saver {
	struct sysprops_stream *stream; /* the daemon's, or NULL */
	struct rb_root by_name;
	struct list_head fresh; /* for the daemon to read */
	struct list_head taken; /* it has read them */
	struct list_head group; /* what it has yet to read of a group that it has begun */
	struct list_head failed;
	struct list_head tickets;
	/* The transaction that is being committed, and one of its names; stale afterwards. */
	u64 newest_group;
	struct sysprops_unsaved *newest_member;
	u32 count;
};

void sysprops_saver_init(struct sysprops_saver *saver);
void sysprops_saver_destroy(struct sysprops_saver *saver);

struct sysprops_unsaved *sysprops_saver_find(struct sysprops_saver *saver,
					     struct sysprops_text name);

/* These two are called without the lock. */
int sysprops_save_allocate(struct sysprops_save *save, struct sysprops_text name);
void sysprops_save_free(struct sysprops_save *save);

/*
 * A change takes two steps, so that all that can fail comes before the value changes.
 * After -EAGAIN, call sysprops_save_allocate() and sysprops_quota_refill() and try again.
 */
int sysprops_saver_reserve(struct sysprops_store *store, struct sysprops_save *save,
			   struct sysprops_text name, bool deleting);
void sysprops_saver_cancel(struct sysprops_store *store, struct sysprops_save *save);
/*
 * A transaction commits its names under one hold of the lock, with its first serial
 * for @group; other changes give 0. A ticket for any one name awaits the group.
 */
void sysprops_saver_commit(struct sysprops_store *store, struct sysprops_save *save, u64 group);

/* Has @ticket finished once @only, or with NULL all that is unsaved now, is on disk. */
void sysprops_saver_await(struct sysprops_store *store, struct sysprops_unsaved *only,
			  struct sysprops_ticket *ticket);
void sysprops_saver_retry(struct sysprops_store *store);

int sysprops_saver_attach(struct sysprops_stream *stream);
/* Takes the lock. Marks a legal name unsaved, with no change of its value. */
int sysprops_saver_resave(struct sysprops_store *store, struct sysprops_text name);
void sysprops_saver_answer(struct sysprops_store *store, struct sysprops_text name, u64 serial,
			   int error, const char *text);

#endif /* _SYSPROPS_SAVER_H */
