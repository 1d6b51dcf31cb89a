// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "propd/actions/environment.h"
#include "propd/core/log.h"
#include "propd/core/state.h"
#include "propd/services/service.h"

#define STATE_SUFFIX ".service"
#define BOOTTIME_PREFIX "ro.boottime."

struct services services;

static struct map by_name;
static const char *socket_directory;

static const char *const state_names[] = {
	[SERVICE_NEW] = "",
	[SERVICE_RUNNING] = "running",
	[SERVICE_STOPPING] = "stopping",
	[SERVICE_STOPPED] = "stopped",
	[SERVICE_RESTARTING] = "restarting",
};

struct service *services_find(const char *name)
{
	return map_get(&by_name, name);
}

bool service_has_class(const struct service *service, const char *class)
{
	if (service->rc)
		array_for_each(own, &service->rc->classes)
			if (!strcmp(*own, class))
				return true;
	return false;
}

static void publish_number(const char *prefix, const char *name, uint64_t number)
{
	char *text = number ? xasprintf("%" PRIu64, number) : xstrdup("");

	control_publish(prefix, name, text);
	free(text);
}

static void publish_first_start(const char *name)
{
	char *property = xasprintf(BOOTTIME_PREFIX "%s", name);
	struct timespec now;

	if (!propd_lookup(NULL, property) && !clock_gettime(CLOCK_BOOTTIME, &now))
		publish_number(BOOTTIME_PREFIX, name, now.tv_sec * 1000000000ull + now.tv_nsec);
	free(property);
}

/* The state goes last, so that whoever it wakes finds the rest in place. */
void service_publish(const struct service *service)
{
	if (service->state == SERVICE_RUNNING)
		publish_first_start(service->name);
	publish_number(RC_PID_PREFIX, service->name, service->process.pid);
	control_publish(RC_STATE_PREFIX, service->name, state_names[service->state]);
}

void service_save(const struct service *service)
{
	char *name = xasprintf("%s" STATE_SUFFIX, service->name);
	struct buffer record = {};

	buffer_printf(&record, "%d %u %d %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", service->state,
		      service->flags, service->process.pid, service->process.start_time,
		      service->started_ms, service->due_ms);
	state_write(name, &record);
	buffer_free(&record);
	free(name);
}

static struct service *add_service(const char *name, const struct rc_service *rc)
{
	struct service *service = xcalloc(1, sizeof(*service));

	service->name = xstrdup(name);
	service->rc = rc;
	service_init(service);
	map_put(&by_name, name, service);
	*array_push(&services) = service;
	return service;
}

/* In a new store only a live process counts: the boot runs again, and must not double it. */
static bool restore_record(const char *name, const char *record, enum state_age age)
{
	struct service *service = services_find(name);
	uint64_t fields[6];

	if (age == STATE_NONE || !state_numbers(record, fields, ARRAY_SIZE(fields)) ||
	    fields[0] >= ARRAY_SIZE(state_names))
		return false;
	if (!service && !fields[2] && (age == STATE_OLD_STORE || fields[0] != SERVICE_RESTARTING))
		return false;
	service = service ?: add_service(name, NULL);
	if (!process_adopt(&service->process, (pid_t)fields[2], fields[3]) && age != STATE_CURRENT)
		return false;
	if (!service->rc && service->process.pid)
		log_warning("%s is running, but the rc files no longer define it", name);

	service->state = fields[0];
	service->flags = fields[1];
	service->started_ms = fields[4];
	service->due_ms = fields[5];
	service_resume(service);
	return true;
}

static void restore(const char *name)
{
	char *file = xasprintf("%s" STATE_SUFFIX, name);
	struct buffer record = {};
	enum state_age age = state_read(file, &record);

	if (!restore_record(name, buffer_string(&record), age))
		state_remove(file);
	buffer_free(&record);
	free(file);
}

void services_start(const struct rc_script *script, const char *directory)
{
	struct strings saved = {};

	socket_directory = directory;
	array_for_each(rc, &script->services)
		add_service((*rc)->name, *rc);
	state_list(STATE_SUFFIX, &saved);
	array_for_each(name, &saved)
		restore(*name);
	strings_free(&saved);
}

void services_report(struct buffer *report)
{
	size_t running = 0;

	array_for_each(service, &services)
		running += (*service)->state == SERVICE_RUNNING;
	buffer_printf(report, "services: %zu of %zu running\n", running, services.count);
	array_for_each(service, &services) {
		char *title = xasprintf("onrestart of %s", (*service)->name);

		runner_report(&(*service)->onrestart, title, report);
		free(title);
	}
}

void service_remove_sockets(const struct service *service)
{
	if (service->rc)
		array_for_each(socket, &service->rc->sockets)
			launch_remove_socket(socket, socket_directory);
}

static char *launch_service(struct service *service, char *const *argv)
{
	const struct rc_service *rc = service->rc;
	struct launch launch;
	const char *fault = launch_begin(&launch, argv, rc->seclabel, rc->place);
	char *cause = fault ? xasprintf("%s: %s", rc->argv.items[0], fault) : NULL;

	launch.has_capabilities = rc->has_capabilities;
	launch.capabilities = rc->capabilities;
	array_for_each(assignment, &rc->environment)
		environment_put(&launch.environment, xstrdup(*assignment));
	fault = fault ?: launch_set_identity(&launch, rc->user, rc->groups.items, rc->groups.count);
	for (size_t i = 0; i < rc->sockets.count && !fault; i++) {
		fault = launch_add_socket(&launch, &rc->sockets.items[i], socket_directory);
		if (fault)
			cause = xasprintf("socket %s: %s", rc->sockets.items[i].name, fault);
	}
	fault = fault ?: launch_fork(&launch, &service->process);
	launch_free(&launch);
	if (!fault)
		return NULL;
	service_remove_sockets(service);
	return cause ?: xstrdup(fault);
}

char *service_fork(struct service *service)
{
	const struct rc_service *rc = service->rc;
	char *rest = service->arguments;
	struct strings argv = {};
	char *fault;

	if (rc->unfit_line) {
		fault = xasprintf("%s:%u has an option that cannot be honoured", rc->place.file,
				  rc->unfit_line);
	} else if (!expand_words(&argv, &rc->argv, NULL, rc->place)) {
		fault = xstrdup("its command line cannot be expanded");
	} else {
		for (const char *word; rest && (word = text_next_word(&rest));)
			strings_add(&argv, word);
		fault = launch_service(service, argv.items);
	}
	free(service->arguments);
	service->arguments = NULL;
	strings_free(&argv);
	return fault;
}
