/* SPDX-License-Identifier: GPL-2.0 */
/* What watch.c, which makes and reads a watch, shares with watch_notify.c, which feeds it. */
#ifndef _SYSPROPS_WATCH_PRIVATE_H
#define _SYSPROPS_WATCH_PRIVATE_H

#include <linux/kfifo.h>
#include <linux/refcount.h>

#include "watch.h"

/* An overflow event, for which there is always room. */
#define OVERFLOW_SIZE (sizeof(struct sysprops_event_header) + 8)

/* In the queue only: the event before this one is of the same transaction. */
#define EVENT_CONTINUES BIT(31)

struct prefix {
	struct hlist_node link;
	struct sysprops_watch *watch;
	struct sysprops_text text;
	u32 hash;
};

struct sysprops_watch {
	refcount_t refs; /* the stream, and setters that are judging it */
	struct sysprops_stream *stream;
	const struct cred *cred;
	struct pid_namespace *pid_ns;
	kuid_t payer;
	u32 flags;
	bool overflowed; /* the last event queued says so */
	u64 last_serial; /* two prefixes may match one change */
	u64 last_group;
	/* By the label's number: whether SELinux was asked about the creator, and its answer. */
	u64 generation;
	DECLARE_BITMAP(judged, SYSPROPS_LABELS_MAX + 1);
	DECLARE_BITMAP(readable, SYSPROPS_LABELS_MAX + 1);
	struct kfifo queue;
	void *queue_memory;
	char *strings;
	unsigned int prefix_count;
	struct prefix prefixes[];
};

static inline u32 hash_of_empty(u64 key)
{
	return key >> 32;
}

static inline u32 extend_hash(u64 key, u32 hash, char next)
{
	return (hash + (u8)next) * ((u32)key | 1);
}

static inline u32 hash_whole(u64 key, struct sysprops_text name)
{
	return sysprops_hash(key, name.data, name.len);
}

/* May sleep. */
void sysprops_watch_put(struct sysprops_watch *watch);

#endif /* _SYSPROPS_WATCH_PRIVATE_H */
