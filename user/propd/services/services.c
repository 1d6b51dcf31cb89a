// SPDX-License-Identifier: MIT
#include "propd/services/services.h"

#include "propd/actions/script.h"
#include "propd/core/log.h"
#include "propd/services/status.h"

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

	array_for_each(rc, &script_rc()->services)
		map_put(&services, (*rc)->name, service_new(propd, (*rc)->name, *rc));
	record_list(STATUS_RECORD, &names);
	array_for_each(name, &names)
		restore(propd, *name);
	strings_free(&names);
	map_for_each(entry, &services)
		service_resume_onrestart(entry->value);
}

void services_report(struct buffer *report)
{
	size_t running = 0;

	map_for_each(entry, &services)
		running += ((struct service *)entry->value)->state == SERVICE_RUNNING;
	buffer_printf(report, "services: %zu of %zu running\n", running, services.count);
}
