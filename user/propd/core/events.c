// SPDX-License-Identifier: MIT
#include "propd/core/events.h"

#include "propd/core/feed.h"
#include "propd/core/log.h"
#include "propd/core/record.h"

/* A reset reads every prop file, and anyone who may set a name may ask for one. */
#define REQUESTS_PER_TURN 1

static struct {
	struct feed feed;
	const event_fn *handlers;
	size_t count;
} server;

void events_answer(uint64_t serial, int error, const char *text)
{
	char *words = text ? xstrndup(text, text_fitting_len(text, SYSPROPS_TEXT_MAX)) : NULL;

	error = sysprops_answer(server.feed.stream, serial, NULL, error, words);
	if (error)
		log_error("cannot answer a request: %s", sysprops_strerror(error));
	free(words);
}

static void take(struct feed *feed, const struct sysprops_event *event)
{
	(void)feed;
	if (event->type < server.count && server.handlers[event->type])
		server.handlers[event->type](event);
	else
		events_answer(event->serial, SYSPROPS_E_NO_VERB, NULL);
	/* The next read tells the module that this request is in safe hands. */
	record_commit();
}

int events_attach(const event_fn *handlers, size_t count)
{
	struct sysprops_stream *stream;
	int error = sysprops_attach(SYSPROPS_ROLE_SERVER, &stream);

	server.feed.take = take;
	server.handlers = handlers;
	server.count = count;
	return error ?: feed_open(&server.feed, stream, REQUESTS_PER_TURN);
}
