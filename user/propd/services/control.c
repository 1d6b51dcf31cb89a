// SPDX-License-Identifier: MIT
#include "propd/services/control.h"

#include <string.h>

#include "propd/core/events.h"
#include "propd/core/log.h"
#include "propd/services/service.h"
#include "propd/systemd/units.h"

/*
 * The module forgets a caller who gives up, but we hear nothing of that, so a service that will not
 * die could otherwise gather them without end. Each verb of each service has its own count, so that
 * those who wait for a start that hangs do not keep out the stop that would end it. Root is counted
 * apart, so that users cannot keep it out.
 */
#define CALLERS_MAX 64

struct caller {
	struct waiter waiter;
	uint64_t serial;
	unsigned int *count;
};

static const char *const ctl_names[] = {
	[VERB_START] = "ctl.start",
	[VERB_STOP] = "ctl.stop",
	[VERB_RESTART] = "ctl.restart",
};

struct caller_counts {
	unsigned int root[ARRAY_SIZE(ctl_names)];
	unsigned int users[ARRAY_SIZE(ctl_names)];
};

static struct map counts_by_service;

bool control_order(const char *name, const struct order *order)
{
	struct service *service = services_find(name);

	if (units_order(name, order))
		return true;
	if (service)
		service_order(service, order);
	return service;
}

void control_order_class(const char *class, const struct order *order)
{
	array_for_each(service, &services)
		if (service_has_class(*service, class) && !units_has((*service)->name))
			service_order(*service, order);
}

static void answer(struct waiter *waiter, const char *fault)
{
	struct caller *caller = container_of(waiter, struct caller, waiter);

	events_answer(caller->serial, fault ? SYSPROPS_E_FAILED : 0, fault);
	--*caller->count;
	free(caller);
}

static void serve(const struct sysprops_event *event, const char *name, struct order *order)
{
	struct map_entry *entry = map_entry(&counts_by_service, name);
	struct caller_counts *counts = entry->value ?: xcalloc(1, sizeof(*counts));
	unsigned int *count = event->uid ? &counts->users[order->verb] : &counts->root[order->verb];
	struct caller *caller;

	entry->value = counts;
	if (*count >= CALLERS_MAX) {
		events_answer(event->serial, SYSPROPS_E_BACKLOG, NULL);
		return;
	}
	++*count;
	caller = xcalloc(1, sizeof(*caller));
	*caller = (struct caller){ { .done = answer }, event->serial, count };
	order->waiter = &caller->waiter;
	control_order(name, order);
}

void control_serve(const struct sysprops_event *event)
{
	const char *colon = strchrnul(event->value, ':');
	char *name = xstrndup(event->value, colon - event->value);
	struct order order = { .arguments = *colon ? colon + 1 : NULL };

	while (order.verb < ARRAY_SIZE(ctl_names) &&
	       strcmp(event->name, ctl_names[order.verb]) != 0)
		order.verb++;
	if (order.verb == ARRAY_SIZE(ctl_names))
		events_answer(event->serial, SYSPROPS_E_NO_VERB, NULL);
	else if (!services_find(name) && !units_has(name))
		events_answer(event->serial, SYSPROPS_E_NO_SERVICE, NULL);
	else if (units_has(name) && units_fault())
		events_answer(event->serial, SYSPROPS_E_FAILED, units_fault());
	else
		serve(event, name, &order);
	free(name);
}

void control_publish(const char *prefix, const char *name, const char *value)
{
	char *property = xasprintf("%s%s", prefix, name);
	int error = 0;

	if (strcmp(propd_lookup(NULL, property) ?: "", value) != 0)
		error = sysprops_set(property, value);
	if (error)
		log_error("cannot set %s: %s", property, sysprops_strerror(error));
	free(property);
}
