// SPDX-License-Identifier: MIT
#include "propd/core/feed.h"

#include "propd/core/log.h"

/* A flood on one stream must leave time for all else. */
#define CHANGES_PER_TURN 64

static struct list watches = LIST_EMPTY_AT(watches);

/* Returns false if there was no event to take. */
static bool take_one(struct feed *feed)
{
	struct sysprops_event event;
	int error;

	if (!feed->stream)
		return false;
	error = sysprops_stream_next(feed->stream, &event, 0);
	if (error == -SYSPROPS_E_TIMEOUT) {
		loop_timer_stop(&feed->resume);
		return false;
	}
	if (error) {
		log_error("cannot read events: %s", sysprops_strerror(error));
		loop_quit(EXIT_FAILURE);
		return false;
	}
	feed->serial = event.serial;
	feed->take(feed, &event);
	if (feed->stream)
		loop_timer_start(&feed->resume, 0);
	return true;
}

static void drain(struct feed *feed)
{
	for (unsigned int i = 0; i < feed->per_turn && take_one(feed); i++)
		continue;
}

/* It stops at the present serial, so a flood adds no more than the queue held. */
void feeds_catch_up(void)
{
	uint64_t now;

	sysprops_serial(NULL, &now);
	for (struct list *at = watches.next; at != &watches;) {
		struct feed *feed = container_of(at, struct feed, link);

		at = at->next;
		while (feed->serial < now && take_one(feed))
			continue;
	}
}

static void on_readable(struct loop_source *source, uint32_t events)
{
	(void)events;
	drain(container_of(source, struct feed, source));
}

static void on_resume(struct loop_timer *timer)
{
	drain(container_of(timer, struct feed, resume));
}

int feed_open(struct feed *feed, struct sysprops_stream *stream, unsigned int per_turn)
{
	int error;

	feed->stream = stream;
	feed->source = (struct loop_source){ sysprops_stream_fd(stream), on_readable };
	feed->resume.expired = on_resume;
	feed->per_turn = per_turn;
	list_init(&feed->link);
	error = loop_add(&feed->source, EPOLLIN);
	if (error)
		feed_close(feed);
	return error;
}

int feed_watch(struct feed *feed, const char *const *names, size_t count, size_t queue_size)
{
	struct sysprops_stream *stream;
	int error = sysprops_watch_with(names, count, queue_size,
					SYSPROPS_WATCH_NAMES | SYSPROPS_WATCH_SESSIONS, &stream);

	/* After an upgrade, the old module stays loaded until the next boot. */
	if (error == -SYSPROPS_E_FLAGS)
		error = sysprops_watch(NULL, 0, queue_size, &stream);
	error = error ?: feed_open(feed, stream, CHANGES_PER_TURN);
	if (!error)
		list_append(&watches, &feed->link);
	return error;
}

void feed_close(struct feed *feed)
{
	if (!feed->stream)
		return;
	list_remove(&feed->link);
	loop_timer_stop(&feed->resume);
	loop_remove(&feed->source);
	sysprops_stream_close(feed->stream);
	feed->stream = NULL;
}
