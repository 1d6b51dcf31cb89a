/* SPDX-License-Identifier: GPL-2.0 */
/* Descriptors that report changes to names with given prefixes. */
#ifndef _SYSPROPS_WATCH_H
#define _SYSPROPS_WATCH_H

#include <linux/hashtable.h>

#include "audience.h"
#include "stream.h"

struct sysprops_watches {
	u64 key; /* secret, or a user could fill the bucket that a busy name falls in */
	unsigned int count;
	unsigned int held_off; /* by this many transactions, for which new watches wait */
	u64 overflows;
	u64 generation; /* rises with new rules or policy, which void what SELinux has said */
	unsigned int longest; /* of all prefixes */
	unsigned int prefixes_of_len[SYSPROPS_NAME_MAX + 1];
	unsigned int names_of_len[SYSPROPS_NAME_MAX + 1];
	DECLARE_HASHTABLE(prefixes, 10);
};

/* How many strings the caller may give a watch with @flags. */
u32 sysprops_watch_limit(u32 flags);

/* @prefixes is as in struct sysprops_watch_args, in kernel memory. */
int sysprops_watch_start(struct sysprops_stream *stream, const char *prefixes, u32 prefixes_len,
			 u32 queue_size, u32 flags);

/* These three need the store's lock. */
bool sysprops_is_watched(struct sysprops_store *store, struct sysprops_text name);
/* Whether it is known of each watch of @name if SELinux admits its creator to @audience. */
bool sysprops_watches_are_judged(struct sysprops_store *store, struct sysprops_text name,
				 const struct sysprops_audience *audience);
/*
 * Queues @event, or an overflow for a watch that is not judged. Events with the
 * same @group, which is the first serial of a transaction, are marked as one.
 */
void sysprops_watches_notify(struct sysprops_store *store, const struct sysprops_event *event,
			     const struct sysprops_audience *audience, u64 group);

/* Asks SELinux about the watches of @name that are not judged. Returns 0 or -ENOMEM. */
int sysprops_watches_judge(struct sysprops_store *store, struct sysprops_text name,
			   const struct sysprops_audience *audience);

#endif /* _SYSPROPS_WATCH_H */
