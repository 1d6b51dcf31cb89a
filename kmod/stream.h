/* SPDX-License-Identifier: GPL-2.0 */
/* An open file, which may be made a source of events once. */
#ifndef _SYSPROPS_STREAM_H
#define _SYSPROPS_STREAM_H

#include <linux/uidgid.h>
#include <linux/wait.h>

#include "text.h"

struct pid;
struct pid_namespace;
struct sysprops_store;
struct sysprops_stream;

struct sysprops_event {
	enum sysprops_event_type type;
	u32 flags;
	u64 serial;
	struct sysprops_text name;
	struct sysprops_text value;
	struct pid *pid;
	kuid_t uid;
};

/* Where events gather on their way to userspace. */
struct sysprops_event_buffer {
	char *data;
	size_t size;
	size_t used;
};

struct sysprops_stream_ops {
	/* Moves events into @buffer, with the store locked. Returns whether any are left. */
	bool (*fill)(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer);
	/* Optional. Then, with it unlocked, drops those that the current task may not have. */
	void (*filter)(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer);
	/* Called with the store locked. */
	void (*close)(struct sysprops_stream *stream);
	/* Optional. Called after that, with it unlocked. */
	void (*release)(struct sysprops_stream *stream);
	bool for_administrator;
};

struct sysprops_stream {
	struct sysprops_store *store;
	/* Written under the store's lock. */
	const struct sysprops_stream_ops *ops;
	struct sysprops_watch *watch;
	bool ready;
	bool urgent; /* a caller sleeps until the events are dealt with */
	/* Under the lock of the wake-ups. */
	__poll_t wakeup_events;
	struct list_head wakeup_link;
	wait_queue_head_t wait;
	char *spare_buffer; /* a role's; taken and put back with xchg() */
};

/*
 * Streams to wake once the store's lock is free. Any task that drops that lock
 * wakes them all, so a setter that is throttled just then holds up no reader.
 */
struct sysprops_wakeups {
	spinlock_t lock; /* held for one wake-up at a time */
	struct list_head streams;
};

void sysprops_wakeups_init(struct sysprops_wakeups *wakeups);
void sysprops_wakeups_run(struct sysprops_wakeups *wakeups);

struct sysprops_event_header sysprops_event_header(const struct sysprops_event *event,
						   struct pid_namespace *pid_ns,
						   struct user_namespace *user_ns);

/* Encodes @event for the current task. Returns false if there is no room. */
bool sysprops_event_append(struct sysprops_event_buffer *buffer,
			   const struct sysprops_event *event);

struct sysprops_stream *sysprops_stream_new(struct sysprops_store *store);
void sysprops_stream_free(struct sysprops_stream *stream);
ssize_t sysprops_stream_read(struct sysprops_stream *stream, char __user *to, size_t size,
			     bool may_sleep);

/* The store is locked. */
void sysprops_stream_wake(struct sysprops_stream *stream);
void sysprops_stream_urge(struct sysprops_stream *stream);

#endif /* _SYSPROPS_STREAM_H */
