// SPDX-License-Identifier: MIT
#include "propd/systemd/jobs.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "propd/core/log.h"
#include "propd/core/record.h"
#include "util/list.h"

/* Of calls that await a reply. After it, a job that has no waiter is kept only once. */
#define CALLS_MAX 256
/* "UNIT METHOD", and then the job's path once systemd has replied. */
#define JOB_RECORD "job/"

struct job {
	char key[17];
	char *unit;
	char *method;
	char *path; /* NULL until systemd has replied */
	struct waiter *waiters;
	sd_bus_slot *probe; /* asks whether systemd still has it */
	struct list link;
};

static struct {
	struct list all;
	unsigned int calls;
	uint64_t next_key;
} jobs = { .all = LIST_EMPTY_AT(jobs.all) };

/* With NULL, returns the first. */
static struct job *after(const struct job *job)
{
	return list_item(&jobs.all, job ? job->link.next : jobs.all.next, struct job);
}

static void save(const struct job *job)
{
	record_put(JOB_RECORD, job->key, "%s %s %s", job->unit, job->method, job->path ?: "");
}

static void end_job(struct job *job, const char *cause)
{
	char *fault = cause ? xasprintf("%s: %s", job->unit, cause) : NULL;

	list_remove(&job->link);
	record_remove(JOB_RECORD, job->key);
	jobs.calls -= !job->path;
	if (job->probe)
		libbus.slot_unref(job->probe);
	if (fault)
		log_error("%s", fault);
	waiters_end(&job->waiters, fault);
	free(fault);
	free(job->unit);
	free(job->method);
	free(job->path);
	free(job);
}

static bool is_followed(const char *path)
{
	list_for_each(job, &jobs.all, struct job)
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
	} else if (!job->waiters && is_followed(path)) {
		end_job(job, NULL);
	} else {
		bus_trust(libbus.message_get_sender(reply));
		job->path = xstrdup(path);
		jobs.calls--;
		save(job);
	}
	return 0;
}

static int on_probed(sd_bus_message *reply, void *job, sd_bus_error *unused)
{
	(void)unused;
	if (libbus.message_get_error(reply))
		end_job(job,
			"the job ended while systemd or propd was away, so its result is unknown");
	return 0;
}

/* Gives the order, or asks after it if that has been done. */
static void call(void *cookie)
{
	struct job *job = cookie;
	sd_bus *bus = bus_use();
	int result;

	if (!bus) {
		end_job(job, bus_fault());
		return;
	}
	job->probe = libbus.slot_unref(job->probe);
	if (job->path)
		result =
			libbus.call_method_async(bus, &job->probe, SYSTEMD, job->path, PROPERTIES,
						 "Get", on_probed, job, "ss", SYSTEMD ".Job", "Id");
	else
		result = libbus.call_method_async(bus, NULL, SYSTEMD, SYSTEMD_PATH, SYSTEMD_MANAGER,
						  job->method, on_reply, job, "ss", job->unit,
						  "replace");
	if (result < 0)
		end_job(job, strerror(-result));
}

void jobs_add(const char *unit, const char *method, const char *path, struct waiter *waiter)
{
	struct job *job = xcalloc(1, sizeof(*job));

	snprintf(job->key, sizeof(job->key), "%012" PRIx64, jobs.next_key++);
	job->unit = xstrdup(unit);
	job->method = xstrdup(method);
	job->path = path ? xstrdup(path) : NULL;
	waiters_add(&job->waiters, waiter);
	list_append(&jobs.all, &job->link);
	jobs.calls += !path;
	if (jobs.calls > CALLS_MAX) {
		end_job(job, "too many calls await systemd's reply");
		return;
	}
	save(job);
	record_then(call, job);
}

void jobs_join(const char *unit, struct waiter *waiter)
{
	struct job *latest = NULL;

	list_for_each(job, &jobs.all, struct job)
		if (!strcmp(job->unit, unit))
			latest = job;
	if (latest)
		waiters_add(&latest->waiters, waiter);
	else
		waiter_end(waiter, NULL);
}

void jobs_restore(void)
{
	struct strings keys = {};

	record_list(JOB_RECORD, &keys);
	array_for_each(key, &keys) {
		char *text = xstrdup(record_get(JOB_RECORD, *key)), *rest = text;
		const char *unit = text_next_word(&rest);
		const char *method = text_next_word(&rest);

		record_remove(JOB_RECORD, *key);
		if (method)
			jobs_add(unit, method, text_next_word(&rest), NULL);
		free(text);
	}
	strings_free(&keys);
}

/* systemd merges orders that agree, so several of ours can share one of its jobs. */
int jobs_on_removed(sd_bus_message *signal, void *cookie, sd_bus_error *error)
{
	const char *path, *result;
	char *cause = NULL;

	(void)cookie;
	(void)error;
	if (!bus_is_trusted(signal) ||
	    libbus.message_read(signal, "uoss", NULL, &path, NULL, &result) <= 0)
		return 0;

	/* A job is skipped when the unit's state leaves it nothing to do. */
	if (strcmp(result, "done") != 0 && strcmp(result, "skipped") != 0)
		cause = xasprintf("systemd's job ended as '%s'", result);
	for (struct job *job = after(NULL), *next; job; job = next) {
		next = after(job);
		if (job->path && !strcmp(job->path, path))
			end_job(job, cause);
	}
	free(cause);
	return 0;
}

void jobs_probe_all(void)
{
	for (struct job *job = after(NULL), *next; job; job = next) {
		next = after(job);
		if (job->path)
			call(job);
	}
}

void jobs_fail_all(const char *fault)
{
	for (struct job *job; (job = after(NULL));)
		end_job(job, fault);
}
