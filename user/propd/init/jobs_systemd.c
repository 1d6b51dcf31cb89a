// SPDX-License-Identifier: MIT
/* An order to a unit, from the call until systemd has finished its job. */
#include <string.h>
#include <sys/queue.h>

#include "propd/init/unit.h"
#include "propd/log.h"

#define JOBS_MAX 256

struct job {
	const char *unit;
	char *path; /* NULL until systemd has replied */
	struct waiter *waiter;

	LIST_ENTRY(job) link;
};

static LIST_HEAD(, job) jobs;
static unsigned int job_count;

static void end_job(struct job *job, const char *cause)
{
	char *fault = cause ? xasprintf("%s: %s", job->unit, cause) : NULL;

	LIST_REMOVE(job, link);
	job_count--;
	if (fault)
		log_error("%s", fault);
	waiter_end(job->waiter, fault);
	free(fault);
	free(job->path);
	free(job);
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
	} else {
		units_trust(reply);
		job->path = xstrdup(path);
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
	if (++job_count > JOBS_MAX || !bus) {
		end_job(job, bus ? "too many of systemd's jobs are unfinished" : units_fault());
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
	char *cause;

	(void)cookie;
	(void)error;
	if (!units_is_trusted(signal) ||
	    libbus.message_read(signal, "uoss", NULL, &path, NULL, &result) <= 0)
		return 0;

	cause = xasprintf("systemd's job ended as '%s'", result);
	for (struct job *job = LIST_FIRST(&jobs); job; job = next) {
		next = LIST_NEXT(job, link);
		if (job->path && !strcmp(job->path, path))
			end_job(job, strcmp(result, "done") ? cause : NULL);
	}
	free(cause);
	return 0;
}

void jobs_fail_all(const char *fault)
{
	struct job *next;

	for (struct job *job = LIST_FIRST(&jobs); job; job = next) {
		next = LIST_NEXT(job, link);
		end_job(job, fault);
	}
}
