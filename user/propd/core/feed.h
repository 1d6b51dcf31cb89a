/* SPDX-License-Identifier: MIT */
/* Hands the events of one of the module's streams to a callback, from the loop. */
#ifndef SYSPROPS_CORE_FEED_H
#define SYSPROPS_CORE_FEED_H

#include "propd/core/loop.h"
#include "propd/core/propd.h"
#include "util/list.h"

struct feed {
	/* It may close this feed, but no other. */
	void (*take)(struct feed *feed, const struct sysprops_event *event);
	struct sysprops_stream *stream;

	/* The rest is private. */
	struct loop_source source;
	/* Brings us back to events that the stream has read ahead, which epoll cannot see. */
	struct loop_timer resume;
	unsigned int per_turn;
	uint64_t serial; /* of the last event taken */
	struct list link;
};

/* Takes over @stream. Returns 0 or a negative errno. */
int feed_open(struct feed *feed, struct sysprops_stream *stream, unsigned int per_turn);
/*
 * Reports changes to @names, with the setter's session in place of its pid. A module too old for
 * that reports every name, and pids. Returns 0 or a negative errno.
 */
int feed_watch(struct feed *feed, const char *const *names, size_t count, size_t queue_size);
/* It need not be open. */
void feed_close(struct feed *feed);

/* Hands on every change made so far, without waiting for the loop to notice them. */
void feeds_catch_up(void);

#endif /* SYSPROPS_CORE_FEED_H */
