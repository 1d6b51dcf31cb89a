// SPDX-License-Identifier: MIT
#include "propd/services/services.h"

#include <string.h>

#include "propd/actions/script.h"
#include "propd/core/asks.h"
#include "propd/core/log.h"
#include "propd/services/output.h"
#include "propd/services/status.h"
#include "util/escape.h"
#include "propd/core/events.h"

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

void services_redefine(const struct propd *propd, struct buffer *news)
{
	struct strings names = {};

	list_names(&names);
	array_for_each(name, &names) {
		const char *fate = service_redefine(services_find(*name),
						    map_get(&script_rc()->services_by_name, *name));

		if (fate)
			buffer_printf(news, "service %s: %s\n", *name, fate);
	}
	array_for_each(rc, &script_rc()->services) {
		if (services_find((*rc)->name))
			continue;
		map_put(&services, (*rc)->name, service_new(propd, (*rc)->name, *rc));
		buffer_printf(news, "service %s: new, and not started\n", (*rc)->name);
	}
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
