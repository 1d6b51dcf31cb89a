// SPDX-License-Identifier: MIT
/* An order to a unit, from the call until systemd has finished its job. */
#include <string.h>
#include <sys/queue.h>

#include "propd/core/log.h"
#include "propd/systemd/unit.h"

/* Of calls that await a reply. After it, a job that has no waiter is kept only once. */
#define CALLS_MAX 256

struct job {
	const char *unit;
	char *path; /* NULL until systemd has replied */
	struct waiter *waiter;
	sd_bus_slot *probe; /* asks whether systemd still has it */

	LIST_ENTRY(job) link;
};

static LIST_HEAD(, job) jobs;
static unsigned int call_count;

static void end_job(struct job *job, const char *cause)
{
	char *fault = cause ? xasprintf("%s: %s", job->unit, cause) : NULL;

	LIST_REMOVE(job, link);
	if (!job->path)
		call_count--;
	libbus.slot_unref(job->probe);
	if (fault)
		log_error("%s", fault);
	waiter_end(job->waiter, fault);
	free(fault);
	free(job->path);
	free(job);
}

static bool is_followed(const char *path)
{
	for (const struct job *job = LIST_FIRST(&jobs); job; job = LIST_NEXT(job, link))
		if (job->path && !strcmp(job->path, path))
			return true;
	return false;
}

static int on_reply(sd_bus_message *reply, void *cookie, sd_bus_error *unused)
{
	const sd_bus_error *error = libbus.message_get_error(reply);
	struct job *job = cookie;
	const char *path;

	(void)unused;
	if (error) {
		end_job(job, error->message ?: error->name);
	} else if (libbus.message_read(reply, "o", &path) <= 0) {
		end_job(job, "systemd's reply names no job");
	} else if (!job->waiter && is_followed(path)) {
		end_job(job, NULL);
	} else {
		units_trust(reply);
		job->path = xstrdup(path);
		call_count--;
	}
	return 0;
}

void jobs_add(const char *unit, const char *method, struct waiter *waiter)
{
	struct job *job = xcalloc(1, sizeof(*job));
	sd_bus *bus = bus_use();
	int result;

	*job = (struct job){ .unit = unit, .waiter = waiter };
	LIST_INSERT_HEAD(&jobs, job, link);
	if (++call_count > CALLS_MAX || !bus) {
		end_job(job, bus ? "too many calls await systemd's reply" : units_fault());
		return;
	}
	result = libbus.call_method_async(bus, NULL, SYSTEMD, SYSTEMD_PATH, SYSTEMD_MANAGER, method,
					  on_reply, job, "ss", unit, "replace");
	if (result < 0)
		end_job(job, strerror(-result));
}

/* systemd merges orders that agree, so several of ours can share one of its jobs. */
int jobs_on_removed(sd_bus_message *signal, void *cookie, sd_bus_error *error)
{
	const char *path, *result;
	struct job *next;
	char *cause = NULL;

	(void)cookie;
	(void)error;
	if (!units_is_trusted(signal) ||
	    libbus.message_read(signal, "uoss", NULL, &path, NULL, &result) <= 0)
		return 0;

	/* A job is skipped when the unit's state leaves it nothing to do. */
	if (strcmp(result, "done") != 0 && strcmp(result, "skipped") != 0)
		cause = xasprintf("systemd's job ended as '%s'", result);
	for (struct job *job = LIST_FIRST(&jobs); job; job = next) {
		next = LIST_NEXT(job, link);
		if (job->path && !strcmp(job->path, path))
			end_job(job, cause);
	}
	free(cause);
	return 0;
}

static int on_probed(sd_bus_message *reply, void *job, sd_bus_error *unused)
{
	(void)unused;
	if (libbus.message_get_error(reply))
		end_job(job, "systemd was away when the job ended, so its result is unknown");
	return 0;
}

void jobs_probe_all(sd_bus *bus)
{
	struct job *next;

	for (struct job *job = LIST_FIRST(&jobs); job; job = next) {
		int result;

		next = LIST_NEXT(job, link);
		if (!job->path)
			continue;
		job->probe = libbus.slot_unref(job->probe);
		result =
			libbus.call_method_async(bus, &job->probe, SYSTEMD, job->path, PROPERTIES,
						 "Get", on_probed, job, "ss", SYSTEMD ".Job", "Id");
		if (result < 0)
			end_job(job, strerror(-result));
	}
}

void jobs_fail_all(const char *fault)
{
	struct job *next;

	for (struct job *job = LIST_FIRST(&jobs); job; job = next) {
		next = LIST_NEXT(job, link);
		end_job(job, fault);
	}
}
