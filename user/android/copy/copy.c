// SPDX-License-Identifier: MIT
/* Changes are copied in their order. The module is asked where each may go, never our own rules. */
#include "android/copy/copy.h"

#include <sysprops.h>

#include "android/copy/layout.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"

#define WATCH_QUEUE_SIZE (1u << 20)
/* A flood of changes must leave time for the socket. */
#define CHANGES_PER_TURN 64
#define FIRST_VERSION_WITH_LONG_NAMES 8

/* Why a name is left out. */
enum cause {
	CAUSE_NONE,
	CAUSE_LONG_NAME,
	CAUSE_ACL,
	CAUSE_LABEL,
	CAUSE_FULL,
	CAUSES,
};

static const char *const cause_words[CAUSES] = {
	[CAUSE_LONG_NAME] = "with a name of 32 bytes or more",
	[CAUSE_ACL] = "that the ACL keeps from some readers",
	[CAUSE_LABEL] = "with no file for their label",
	[CAUSE_FULL] = "for lack of room",
};

static struct {
	const struct settings *settings;
	struct layout layout;
	struct sysprops_stream *watch; /* NULL if there is to be no copy */
	struct loop_source source;
	/* Brings us back to events that the stream has read ahead, which epoll cannot see. */
	struct loop_timer resume;

	/* As they were when the files were opened. */
	uint32_t rules_loads;
	uint32_t rules_flags;
	bool labelled;

	uint64_t serial; /* every change up to this one is in the copy */
	/* From each name that is left out to the counter of its cause. */
	struct map left_out;
	unsigned int counts[CAUSES];
} copy;

static void note_cause(const char *name, enum cause cause)
{
	unsigned int *old = cause ? map_put(&copy.left_out, name, &copy.counts[cause]) :
				    map_remove(&copy.left_out, name);

	if (old)
		--*old;
	if (cause)
		copy.counts[cause]++;
}

/* Sets @area to the one that readers look in, or to NULL, also if @name may not go there. */
static enum cause place(const char *name, struct area **area)
{
	unsigned int version = copy.settings->android_version;
	struct sysprops_explanation about;
	const char *label;
	size_t len = strlen(name);

	*area = layout_find(&copy.layout, name, &label);
	if (!*area || sysprops_explain(name, &about, sizeof(about)) || about.read_result)
		return CAUSE_LABEL;
	if (copy.labelled && strcmp(about.label, label) != 0)
		return CAUSE_LABEL;
	if (about.flags & SYSPROPS_EXPLAIN_READ_ROW)
		return CAUSE_ACL;
	if (len > (*area)->format->name_max ||
	    (len >= PROP_NAME_MAX && version && version < FIRST_VERSION_WITH_LONG_NAMES))
		return CAUSE_LONG_NAME;
	return CAUSE_NONE;
}

/* net.change holds another property's name, which not all who read its own file may know. */
static bool gives_away_a_name(const char *name, const char *value, const struct area *area)
{
	struct area *other;
	enum cause cause;

	if (!(copy.rules_flags & SYSPROPS_RULES_NET_CHANGE) ||
	    strcmp(name, SYSPROPS_NET_CHANGE) != 0 ||
	    !sysprops_has_prefix(value, strlen(value), SYSPROPS_NET_PREFIX))
		return false;
	cause = place(value, &other);
	return cause == CAUSE_ACL || cause == CAUSE_LABEL || (copy.labelled && other != area);
}

/* Returns whether the copy changed. A set to the same value wakes readers too, as on Android. */
static bool copy_value(const char *name, const char *value, bool is_news)
{
	struct area *area;
	enum cause cause = place(name, &area);
	int error;

	note_cause(name, cause);
	if (cause)
		return area && area->format->remove(area, name);
	if (gives_away_a_name(name, value, area))
		value = "";
	if (!is_news && area->format->holds(area, name, value))
		return false;

	error = area->format->put(area, name, value);
	if (error && !copy.counts[CAUSE_FULL])
		log_error("%s has no room for more properties: %s", area->path, strerror(-error));
	note_cause(name, error ? CAUSE_FULL : CAUSE_NONE);
	return true;
}

static bool copy_delete(const char *name)
{
	const char *label;
	struct area *area = layout_find(&copy.layout, name, &label);

	note_cause(name, CAUSE_NONE);
	return area && area->format->remove(area, name);
}

static enum area_verdict judge(const struct area *area, const char *name)
{
	struct area *proper;
	uint64_t serial;

	if (place(name, &proper) || proper != area)
		return AREA_WIPE;
	return sysprops_serial(name, &serial) ? AREA_REMOVE : AREA_KEEP;
}

/* A newer value has its event still to come, and must not overtake the ones before that. */
static int copy_listed(const struct sysprops_property *property, void *changed)
{
	if (property->serial <= copy.serial)
		*(bool *)changed |= copy_value(property->name, property->value, false);
	return 0;
}

static void resynchronise(void)
{
	bool changed;

	sysprops_serial(NULL, &copy.serial);
	map_free(&copy.left_out, NULL);
	memset(copy.counts, 0, sizeof(copy.counts));
	if (!copy.layout.main)
		return;
	changed = layout_sweep(&copy.layout, judge);
	sysprops_foreach(copy_listed, &changed);
	if (changed)
		area_announce(copy.layout.main);
}

static void follow(bool always)
{
	struct sysprops_status_args status;
	int error = sysprops_status(&status, sizeof(status));
	bool labelled = status.selinux == SYSPROPS_SELINUX_ACTIVE &&
			!(status.rules_flags & SYSPROPS_RULES_NO_READ_CONTROL);

	if (error) {
		log_error("cannot learn the store's state: %s", sysprops_strerror(error));
		exit(EXIT_FAILURE);
	}
	if (!always && status.rules_loads == copy.rules_loads && labelled == copy.labelled)
		return;

	copy.rules_loads = status.rules_loads;
	copy.rules_flags = status.rules_flags;
	copy.labelled = labelled;
	layout_close(&copy.layout);
	layout_open(&copy.layout, copy.settings, status.store_id, labelled);
	if (copy.layout.fault)
		log_error("android_area: %s", copy.layout.fault);
	resynchronise();
}

/* Returns false if there was no event to take. */
static bool take_one(void)
{
	struct sysprops_event event;
	int error = sysprops_stream_next(copy.watch, &event, 0);
	bool changed = false;

	if (error && error != -SYSPROPS_E_TIMEOUT) {
		log_error("cannot read changes: %s", sysprops_strerror(error));
		exit(EXIT_FAILURE);
	}
	if (error)
		return false;
	if (event.type == SYSPROPS_EVENT_OVERFLOW)
		resynchronise();
	if (event.serial <= copy.serial || !copy.layout.main)
		return true;

	copy.serial = event.serial;
	if (event.type == SYSPROPS_EVENT_SET)
		changed = copy_value(event.name, event.value, true);
	else if (event.type == SYSPROPS_EVENT_DELETE)
		changed = copy_delete(event.name);
	if (changed)
		area_announce(copy.layout.main);
	return true;
}

static void on_resume(struct loop_timer *timer)
{
	follow(false);
	for (int i = 0; i < CHANGES_PER_TURN; i++)
		if (!take_one())
			return;
	loop_timer_start(timer, 0);
}

static void on_readable(struct loop_source *source, uint32_t events)
{
	(void)source;
	(void)events;
	on_resume(&copy.resume);
}

void copy_catch_up(void)
{
	uint64_t now;

	if (!copy.watch)
		return;
	sysprops_serial(NULL, &now);
	follow(false);
	while (copy.layout.main && copy.serial < now && take_one())
		loop_timer_start(&copy.resume, 0);
}

bool copy_had_no_room(const char *name)
{
	return map_get(&copy.left_out, name) == &copy.counts[CAUSE_FULL];
}

void copy_follow_rules(void)
{
	if (copy.watch)
		follow(true);
}

int copy_start(const struct settings *settings)
{
	int error;

	copy.settings = settings;
	if (!settings->area)
		return 0;
	error = sysprops_watch(NULL, 0, WATCH_QUEUE_SIZE, &copy.watch);
	if (error)
		return error;
	copy.source = (struct loop_source){ sysprops_stream_fd(copy.watch), on_readable };
	copy.resume.expired = on_resume;
	follow(true);
	return loop_add(&copy.source, EPOLLIN);
}

/* "propctl android" takes the path from here. */
void copy_report(struct buffer *report)
{
	const struct settings *settings = copy.settings;

	if (copy.layout.main)
		buffer_printf(report, "android area: %s at %s\n",
			      android_area_format_name(settings->area_format), settings->area);
	if (copy.layout.fault)
		buffer_printf(report, "android area%s: %s\n",
			      copy.layout.main ? " incomplete" : " not kept", copy.layout.fault);
	for (size_t cause = CAUSE_NONE + 1; cause < CAUSES; cause++)
		if (copy.counts[cause])
			buffer_printf(report, "android area leaves out: %u %s\n",
				      copy.counts[cause], cause_words[cause]);
}
