// SPDX-License-Identifier: MIT
#include "propd/services/services.h"

#include <string.h>
#include <inttypes.h>

#include "propd/actions/script.h"
#include "propd/core/asks.h"
#include "propd/core/log.h"
#include "propd/services/output.h"
#include "propd/services/status.h"
#include "util/escape.h"
#include "propd/core/events.h"

/* There from a class_start until a class_stop or class_reset. */
#define CLASS_RECORD "class/"

static struct map services;

struct service *services_find(const char *name)
{
	return map_get(&services, name);
}

static void restore(const struct propd *propd, const char *name)
{
	struct service *service = services_find(name) ?: service_new(propd, name, NULL);

	if (status_restore(service)) {
		if (!service->rc && service->process.pid)
			log_warning("%s is running, but the rc files no longer define it", name);
		map_put(&services, name, service);
		service_resume(service);
	} else if (!service->rc) {
		free((char *)service->onrestart.name);
		free(service->name);
		free(service);
	}
}

void services_start(const struct propd *propd)
{
	struct strings names = {};

	output_start(propd);
	array_for_each(rc, &script_rc()->services)
		map_put(&services, (*rc)->name, service_new(propd, (*rc)->name, *rc));
	record_list(STATUS_RECORD, &names);
	array_for_each(name, &names)
		restore(propd, *name);
	strings_free(&names);
	map_for_each(entry, &services)
		service_resume_onrestart(entry->value);
}

void services_stop(void)
{
	map_for_each(entry, &services)
		if (((struct service *)entry->value)->process.pid)
			return;
	output_end();
}

static void list_names(struct strings *names)
{
	map_for_each(entry, &services)
		strings_add(names, entry->key);
	strings_sort(names);
}

/* A key cannot hold every character that a class can. */
static char *class_key(const char *class)
{
	return xasprintf(CLASS_RECORD "%" PRIx64,
			 (uint64_t)sysprops_hash(RC_HASH_KEY, class, strlen(class)));
}

void services_note_class(const char *class, bool started)
{
	char *key = class_key(class);

	if (started)
		record_put(key, "", "%s", "");
	else
		record_remove(key, "");
	free(key);
}

static bool has_started_class(const struct rc_service *rc)
{
	bool started = false;

	array_for_each(class, &rc->classes) {
		char *key = class_key(*class);

		started |= !!record_get(key, "");
		free(key);
	}
	return started;
}

static void redefine(struct service *service, bool delegated, struct buffer *news)
{
	const struct rc_service *rc = map_get(&script_rc()->services_by_name, service->name);
	bool added = rc && !service->rc && !service->process.pid;
	const char *fate = service_redefine(service, rc);
	/* One that has failed to start gets another try only when it is edited. */
	bool untried = service->state == SERVICE_NEW &&
		       (fate || !record_get(STATUS_EXIT_RECORD, service->name));
	const char *outcome = added ? ", and not started" : "";

	if (rc && (added || untried) && !delegated && has_started_class(rc)) {
		service_order(service, &(struct order){ .verb = VERB_START_IF_ENABLED });
		if (!(service->flags & SERVICE_DISABLED)) {
			fate = fate ?: "new";
			outcome =
				service->process.pid ? ", and started" : ", and cannot be started";
		}
	}
	if (fate)
		buffer_printf(news, "service %s: %s%s\n", service->name, fate, outcome);
}

void services_redefine(const struct propd *propd, struct buffer *news)
{
	struct strings names = {};

	list_names(&names);
	array_for_each(rc, &script_rc()->services)
		if (!services_find((*rc)->name))
			map_put(&services, strings_add(&names, (*rc)->name),
				service_new(propd, (*rc)->name, NULL));
	array_for_each(name, &names)
		redefine(services_find(*name), map_get(&propd->config.systemd_units, *name), news);
	strings_free(&names);
}

/* A line for each: NAME, STATE, PID, RESTARTS and LAST-EXIT, with tabs between. */
void services_ask_list(uint64_t serial, const char *argument)
{
	struct strings names = {};
	struct buffer list = {};

	(void)argument;
	list_names(&names);
	array_for_each(name, &names) {
		const struct service *service = services_find(*name);
		const char *last = record_get(STATUS_EXIT_RECORD, *name) ?: "";

		if (!service->rc && !service->process.pid)
			continue;
		buffer_printf(&list, "%s\t%s\t%d\t%u\t", *name,
			      service->state == SERVICE_NEW ? "new" : status_name(service->state),
			      service->process.pid, service->starts - !!service->starts);
		escape_controls(&list, last, strlen(last));
		buffer_add_char(&list, '\n');
	}
	asks_answer(serial, 0, &list);
	strings_free(&names);
}

void services_ask_logs(uint64_t serial, const char *name)
{
	struct buffer bytes = {}, text = {};

	if (!services_find(name)) {
		events_answer(serial, SYSPROPS_E_NO_SERVICE, "there is no such service");
		return;
	}
	output_read(name, &bytes);
	/* Only lines and tabs pass, since a service's output may end up on a terminal. */
	for (size_t at = 0, start = 0; at <= bytes.len && bytes.len; at++) {
		if (at < bytes.len && bytes.data[at] != '\n' && bytes.data[at] != '\t')
			continue;
		escape_controls(&text, bytes.data + start, at - start);
		buffer_add(&text, bytes.data + at, at < bytes.len);
		start = at + 1;
	}
	asks_answer(serial, 0, &text);
	buffer_free(&bytes);
}

void services_report(struct buffer *report)
{
	size_t running = 0;

	map_for_each(entry, &services)
		running += ((struct service *)entry->value)->state == SERVICE_RUNNING;
	buffer_printf(report, "services: %zu of %zu running\n", running, services.count);
}
