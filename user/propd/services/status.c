// SPDX-License-Identifier: MIT
#include "propd/services/status.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "propd/actions/cause.h"
#include "propd/actions/trace.h"
#include "propd/core/log.h"

#define BOOTTIME_PREFIX "ro.boottime."

/* The numbers of a service's record. */
enum {
	STORE,
	STATE,
	FLAGS,
	PID,
	START_TIME,
	STARTED_MS,
	DUE_MS,
	STARTS,
	FIELD_COUNT
};

struct news {
	const struct service *service;
	enum service_state state;
	pid_t pid;
};

const char *status_name(enum service_state state)
{
	static const char *const names[] = {
		[SERVICE_NEW] = "",
		[SERVICE_RUNNING] = "running",
		[SERVICE_STOPPING] = "stopping",
		[SERVICE_STOPPED] = "stopped",
		[SERVICE_RESTARTING] = "restarting",
	};

	return names[state];
}

void status_set(const char *prefix, const char *name, const char *value, unsigned int depth)
{
	char *property = xasprintf("%s%s", prefix, name);
	int error = 0;

	if (strcmp(propd_lookup(NULL, property) ?: "", value) != 0)
		error = cause_set(property, value, depth);
	if (error)
		log_error("cannot set %s: %s", property, sysprops_strerror(error));
	free(property);
}

static void set_number(const char *prefix, const struct service *service, uint64_t number)
{
	char *text = number ? xasprintf("%" PRIu64, number) : xstrdup("");

	status_set(prefix, service->name, text, service->depth);
	free(text);
}

static void set_first_start(const struct service *service)
{
	char *property = xasprintf(BOOTTIME_PREFIX "%s", service->name);
	struct timespec now;

	if (!propd_lookup(NULL, property) && !clock_gettime(CLOCK_BOOTTIME, &now))
		set_number(BOOTTIME_PREFIX, service, now.tv_sec * 1000000000ull + now.tv_nsec);
	free(property);
}

/* The state goes last, so that whoever it wakes finds the rest in place. */
static void publish(void *cookie)
{
	struct news *news = cookie;
	const struct service *service = news->service;

	if (news->state != SERVICE_NEW)
		trace("service %s is %s", service->name, status_name(news->state));
	if (news->state == SERVICE_RUNNING)
		set_first_start(service);
	set_number(RC_PID_PREFIX, service, news->pid);
	status_set(RC_STATE_PREFIX, service->name, status_name(news->state), service->depth);
	free(news);
}

void status_publish(const struct service *service)
{
	struct news *news = xcalloc(1, sizeof(*news));

	*news = (struct news){ service, service->state, service->process.pid };
	record_then(publish, news);
}

void status_save(const struct service *service)
{
	record_put(STATUS_RECORD, service->name,
		   "%" PRIu64 " %d %u %d %" PRIu64 " %" PRIu64 " %" PRIu64 " %u",
		   service->propd->store_id, service->state, service->flags, service->process.pid,
		   service->process.start_time, service->started_ms, service->due_ms,
		   service->starts);
}

bool status_restore(struct service *service)
{
	uint64_t fields[FIELD_COUNT];
	bool found = record_get_numbers(STATUS_RECORD, service->name, fields, FIELD_COUNT) &&
		     fields[STATE] < SERVICE_STATE_COUNT;

	/* In a new store only a live process counts: the boot runs again, and must not double it. */
	if (found && !process_adopt(&service->process, (pid_t)fields[PID], fields[START_TIME]))
		found = fields[STORE] == service->propd->store_id &&
			(service->rc || fields[PID] || fields[STATE] == SERVICE_RESTARTING);
	if (!found) {
		record_remove(STATUS_RECORD, service->name);
		return false;
	}
	service->state = fields[STATE];
	service->flags = fields[FLAGS];
	service->started_ms = fields[STARTED_MS];
	service->due_ms = fields[DUE_MS];
	service->starts = fields[STARTS];
	return true;
}
