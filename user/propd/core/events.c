// SPDX-License-Identifier: MIT
#include "propd/core/events.h"

#include "propd/actions/init.h"
#include "propd/actions/power.h"
#include "propd/boot/props.h"
#include "propd/boot/reload.h"
#include "propd/android.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/persist/persist.h"
#include "propd/services/control.h"

#define WATCH_QUEUE_SIZE (1u << 20)
/* A flood on one stream must leave time for all else. */
#define CHANGES_PER_TURN 64
/* A reset reads every prop file, and anyone who may set a name may ask for one. */
#define REQUESTS_PER_TURN 1

struct feed {
	struct sysprops_stream *stream;
	struct loop_source source;
	/* Brings us back to events that the stream has read ahead, which epoll cannot see. */
	struct loop_timer resume;
	uint64_t serial; /* of the last event taken */
};

static const struct propd *propd;
static struct feed server, watch;

void events_answer(uint64_t serial, int error, const char *text)
{
	char *words = text ? xstrndup(text, text_fitting_len(text, SYSPROPS_TEXT_MAX)) : NULL;

	error = sysprops_answer(server.stream, serial, NULL, error, words);
	if (error)
		log_error("cannot answer a request: %s", sysprops_strerror(error));
	free(words);
}

static void on_change(const struct sysprops_event *event)
{
	reload_on_change(event);
	init_on_change(event);
}

static void on_overflow(const struct sysprops_event *event)
{
	(void)event;
	log_warning("changes came too fast, and some were missed");
	reload_on_overflow();
	init_on_overflow();
}

static void on_report(const struct sysprops_event *event)
{
	struct buffer report = {};

	buffer_printf(&report, "dialect: %s\n", dialect_name(propd->config.dialect));
	reload_report(&report);
	persist_report(&report);
	android_report(&report);
	init_report(&report);
	events_answer(event->serial, 0, report.data);
	buffer_free(&report);
}

static void (*const handlers[])(const struct sysprops_event *event) = {
	[SYSPROPS_EVENT_SET] = on_change,
	[SYSPROPS_EVENT_DELETE] = on_change,
	[SYSPROPS_EVENT_OVERFLOW] = on_overflow,
	[SYSPROPS_EVENT_CTL] = control_serve,
	[SYSPROPS_EVENT_POWER] = power_request,
	[SYSPROPS_EVENT_RESET] = props_on_reset,
	[SYSPROPS_EVENT_RELOAD] = reload_on_request,
	[SYSPROPS_EVENT_REPORT] = on_report,
};

/* Returns false if there was no event to take. */
static bool take_one(struct feed *feed)
{
	struct sysprops_event event;
	int error = sysprops_stream_next(feed->stream, &event, 0);

	if (error == -SYSPROPS_E_TIMEOUT)
		return false;
	if (error) {
		log_error("cannot read events: %s", sysprops_strerror(error));
		loop_quit(EXIT_FAILURE);
		return false;
	}
	feed->serial = event.serial;
	if (event.type < ARRAY_SIZE(handlers) && handlers[event.type])
		handlers[event.type](&event);
	else if (feed == &server)
		events_answer(event.serial, SYSPROPS_E_NO_VERB, NULL);
	return true;
}

static void drain(struct feed *feed)
{
	int limit = feed == &server ? REQUESTS_PER_TURN : CHANGES_PER_TURN;

	for (int i = 0; i < limit; i++)
		if (!take_one(feed))
			return;
	loop_timer_start(&feed->resume, 0);
}

/* It stops at the present serial, so a flood adds no more than the queue held. */
void events_take_changes(void)
{
	uint64_t now;

	sysprops_serial(NULL, &now);
	while (watch.serial < now && take_one(&watch))
		loop_timer_start(&watch.resume, 0);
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

static int add_feed(struct feed *feed)
{
	feed->source = (struct loop_source){ sysprops_stream_fd(feed->stream), on_readable };
	feed->resume.expired = on_resume;
	return loop_add(&feed->source, EPOLLIN);
}

int events_attach(void)
{
	return sysprops_attach(SYSPROPS_ROLE_SERVER, &server.stream);
}

int events_start(const struct propd *shared)
{
	int error = sysprops_watch(NULL, 0, WATCH_QUEUE_SIZE, &watch.stream);

	propd = shared;
	if (!error)
		error = add_feed(&watch) ?: add_feed(&server);
	if (error)
		log_error("cannot watch for changes: %s", sysprops_strerror(error));
	return error;
}
