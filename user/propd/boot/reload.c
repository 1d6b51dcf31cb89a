// SPDX-License-Identifier: MIT
#include "propd/boot/reload.h"

#include <signal.h>

#include "parse/props/props.h"
#include "propd/boot/props.h"
#include "propd/boot/relabel.h"
#include "propd/boot/restorecon.h"
#include "propd/boot/rules.h"
#include "propd/core/events.h"
#include "propd/core/feed.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/core/refused.h"

enum {
	RELOAD_POLICY,
	RESTORECON,
	COMMAND_COUNT
};

static struct {
	const struct propd *propd;
	/* The first error of the last reload, or NULL if it had none. */
	char *failure;
	struct feed feed;
	/* For each of the names, its last change that was acted on, or that came before this daemon. */
	uint64_t serials[COMMAND_COUNT];
} reload;

static void keep_first_error(void *cookie, enum diag_level level, const char *message)
{
	diag_to_log(cookie, level, message);
	if (level == DIAG_ERROR && !reload.failure)
		reload.failure = xstrdup(message);
}

static int reload_rules(const char **advice)
{
	struct diag diag = { .report = keep_first_error };
	int error;

	free(reload.failure);
	reload.failure = NULL;
	error = rules_reload(reload.propd, &diag);
	if (error) {
		log_error("the reload failed, and the old rules stay in force");
	} else {
		log_info("reloaded");
		refused_begin("rules");
		if (props_load_reopened())
			reload.propd->on_reopened();
	}
	*advice = reload.propd->advise();
	if (*advice)
		log_warning("%s", *advice);
	propd_release_memory();
	return error;
}

void reload_on_request(const struct sysprops_event *event)
{
	const char *advice;
	int error = reload_rules(&advice);
	const char *outcome = error ? "the old rules stay in force" : "the module has the new ones";
	char *text = reload.failure ? xasprintf("%s; %s", reload.failure, outcome) : NULL;

	events_answer(event->serial, text ? SYSPROPS_E_FAILED : 0, text ?: advice);
	free(text);
}

static void on_hangup(void)
{
	const char *advice;

	reload_rules(&advice);
}

static const char *const names[COMMAND_COUNT] = { SYSPROPS_RELOAD_POLICY, PROPS_RESTORECON };

static void run_once(size_t command, uint64_t serial, const char *value)
{
	if (serial <= reload.serials[command])
		return;
	reload.serials[command] = serial;
	if (command == RELOAD_POLICY && !strcmp(value, "1"))
		on_hangup();
	else if (command == RESTORECON && *value)
		relabel_request(value);
}

static void on_change(struct feed *feed, const struct sysprops_event *event)
{
	(void)feed;
	for (size_t i = 0; i < COMMAND_COUNT; i++) {
		struct sysprops_handle handle = SYSPROPS_HANDLE(names[i]);
		char value[SYSPROPS_VALUE_SIZE];
		uint64_t serial;

		if (!strcmp(event->name, names[i]))
			run_once(i, event->serial, event->value);
		else if (event->type == SYSPROPS_EVENT_OVERFLOW &&
			 sysprops_read(&handle, value, sizeof(value), &serial) >= 0)
			run_once(i, serial, value);
	}
}

void reload_report(struct buffer *report)
{
	if (reload.failure)
		buffer_printf(report, "last reload failed: %s\n", reload.failure);
	rules_report(report);
	refused_report(report);
	relabel_report(report);
}

int reload_start(const struct propd *propd)
{
	int error;

	reload.propd = propd;
	reload.feed.take = on_change;
	restorecon_configure(&propd->config);
	relabel_start();
	loop_on_signal(SIGHUP, on_hangup);
	for (size_t i = 0; i < COMMAND_COUNT; i++)
		sysprops_serial(NULL, &reload.serials[i]);
	error = feed_watch(&reload.feed, names, COMMAND_COUNT, 0);
	if (error)
		log_error("cannot watch for changes: %s", sysprops_strerror(error));
	return error;
}
