// SPDX-License-Identifier: MIT
/* Decides when the saver works: at a change, a mount or a request, and when a timer ends. */
#include "propd/persist/persist.h"

#include <fcntl.h>
#include <pthread.h>

#include "propd/boot/props.h"
#include "propd/core/events.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/core/work.h"
#include "propd/persist/saver.h"

#define RETRY_FIRST_MS 500
#define RETRY_LAST_MS 30000
/* It doubles each time, or sets that come just too far apart would each cost a checkpoint. */
#define QUIET_FIRST_MS 10000
#define QUIET_LAST_MS (20 * 60000)
#define STOP_TIMEOUT_MS 10000
/* Callers who give up leave their requests here for as long as the disk hangs. */
#define WAITERS_MAX 4096

#define FLUSH (SAVER_RETRY | SAVER_SAVE | SAVER_CHECKPOINT)

struct waiter {
	void (*done)(void *cookie); /* NULL for a request */
	void *cookie;
	uint64_t serial;
};

/* Tasks gather while a job runs, and the next job does them all. */
struct job {
	unsigned int tasks;
	/* How many more changes are to be saved before the checkpoint. */
	int64_t changes_due;
	struct {
		ARRAY_OF(struct waiter);
	} waiters;
};

static struct {
	struct saver saver;
	struct lane lane;
	struct work work;
	struct job running, next;
	struct loop_source changes, mounts;
	struct loop_timer delay, retry, quiet;
	unsigned int retry_ms, quiet_ms;
	bool is_stopping;
	pthread_mutex_t disk_in_use;
	/* For the report, since the saver may be at work. */
	char *failure;
	unsigned int load_errors;
} persist = { .disk_in_use = PTHREAD_MUTEX_INITIALIZER };

static void want(unsigned int tasks)
{
	persist.next.tasks |= tasks;
	if (persist.running.tasks || !persist.next.tasks)
		return;
	persist.running = persist.next;
	persist.next = (struct job){};
	if (persist.running.tasks & SAVER_SAVE)
		loop_timer_stop(&persist.delay);
	work_add(&persist.lane, &persist.work);
}

static void want_flush(void)
{
	struct sysprops_status_args status;

	persist.next.changes_due = sysprops_status(&status, sizeof(status)) ? 0 : status.unsaved;
	want(FLUSH);
}

void persist_pause(void)
{
	pthread_mutex_lock(&persist.disk_in_use);
}

void persist_resume(void)
{
	pthread_mutex_unlock(&persist.disk_in_use);
}

static void run_job(struct work *work)
{
	(void)work;
	pthread_mutex_lock(&persist.disk_in_use);
	saver_run(&persist.saver, persist.running.tasks);
	pthread_mutex_unlock(&persist.disk_in_use);
}

static unsigned int doubled(unsigned int delay_ms, unsigned int last_ms)
{
	return delay_ms < last_ms / 2 ? delay_ms * 2 : last_ms;
}

static void plan_timers(const struct saver *saver)
{
	if (saver->result == SAVER_FAILED && !loop_timer_is_running(&persist.retry)) {
		loop_timer_start(&persist.retry, persist.retry_ms);
		persist.retry_ms = doubled(persist.retry_ms, RETRY_LAST_MS);
	} else if (saver->result == SAVER_SAVED && !loop_timer_is_running(&persist.retry)) {
		persist.retry_ms = RETRY_FIRST_MS;
	}

	if (!saver_journal_has_changes(saver))
		loop_timer_stop(&persist.quiet);
	else if (saver->result == SAVER_SAVED || !loop_timer_is_running(&persist.quiet))
		loop_timer_start(&persist.quiet, persist.quiet_ms);
}

static void take_results(struct saver *saver)
{
	saver_finish(saver);
	free(persist.failure);
	persist.failure = saver->failure ? xstrdup(saver->failure) : NULL;
	persist.load_errors = saver->load_errors;
	plan_timers(saver);
}

/* While the delay runs, only a caller who waits is worth waking for. */
static void await_changes(void)
{
	loop_modify(&persist.changes,
		    EPOLLONESHOT | EPOLLPRI |
			    (loop_timer_is_running(&persist.delay) ? 0 : EPOLLIN));
}

static void release_waiters(const struct job *job, const struct saver *saver)
{
	int error = saver->checkpoint_error;

	if (error && error != -ENOMEDIUM)
		error = SYSPROPS_E_FAILED;

	array_for_each(waiter, &job->waiters)
		if (!waiter->done)
			events_answer(waiter->serial, error,
				      error ? saver->directory.failure : NULL);
	array_for_each(waiter, &job->waiters)
		if (waiter->done)
			waiter->done(waiter->cookie);
	free(job->waiters.items);
}

static void on_job_done(struct work *work)
{
	struct saver *saver = &persist.saver;
	struct job *job = &persist.running;

	if (work->error)
		run_job(work);
	take_results(saver);
	if (saver->result == SAVER_BROKEN)
		loop_quit(EXIT_FAILURE);

	job->changes_due -= (int64_t)saver->changes_taken;
	if ((saver->unfinished & SAVER_CHECKPOINT) || (saver->unfinished && job->changes_due > 0)) {
		job->tasks = saver->unfinished | (job->tasks & SAVER_CHECKPOINT);
		work_add(&persist.lane, work);
		return;
	}

	release_waiters(job, saver);
	*job = (struct job){};
	await_changes();
	want(persist.is_stopping ? 0 : saver->unfinished);
}

static void on_changes(struct loop_source *source, uint32_t events)
{
	unsigned int delay_ms = persist.saver.propd->config.persist_delay;

	(void)source;
	if ((events & EPOLLPRI) || !delay_ms) {
		want(SAVER_SAVE);
	} else {
		loop_timer_start(&persist.delay, delay_ms);
		await_changes();
	}
}

/* A mount may have brought the disk, or made it writable. */
static unsigned int hasten_retry(void)
{
	bool has_failed = loop_timer_is_running(&persist.retry);

	loop_timer_stop(&persist.retry);
	return has_failed ? SAVER_RETRY | SAVER_SAVE : 0;
}

static void on_mount(struct loop_source *source, uint32_t events)
{
	(void)source;
	(void)events;
	want(SAVER_LOOK | hasten_retry());
}

static void on_delay_over(struct loop_timer *timer)
{
	(void)timer;
	want(SAVER_SAVE);
}

static void on_retry_due(struct loop_timer *timer)
{
	(void)timer;
	want(SAVER_RETRY | SAVER_SAVE);
}

static void on_quiet(struct loop_timer *timer)
{
	(void)timer;
	persist.quiet_ms = doubled(persist.quiet_ms, QUIET_LAST_MS);
	want(SAVER_CHECKPOINT);
}

void persist_load(void (*done)(void *cookie), void *cookie)
{
	props_load_local();
	*array_push(&persist.next.waiters) = (struct waiter){ .done = done, .cookie = cookie };
	want(SAVER_LOAD | hasten_retry());
}

void persist_flush(void (*done)(void *cookie), void *cookie)
{
	*array_push(&persist.next.waiters) = (struct waiter){ .done = done, .cookie = cookie };
	want_flush();
}

void persist_on_checkpoint(const struct sysprops_event *event)
{
	if (persist.next.waiters.count >= WAITERS_MAX) {
		events_answer(event->serial, SYSPROPS_E_BACKLOG, NULL);
		return;
	}
	*array_push(&persist.next.waiters) = (struct waiter){ .serial = event->serial };
	want(SAVER_CHECKPOINT);
}

void persist_on_locate(const struct sysprops_event *event)
{
	events_answer(event->serial, 0, persist.saver.propd->config.persist_dir);
}

static int watch_sources(void)
{
	persist.mounts.fd = open("/proc/self/mounts", O_RDONLY | O_CLOEXEC);
	persist.mounts.ready = on_mount;
	if (persist.mounts.fd < 0 || loop_add(&persist.mounts, EPOLLPRI))
		log_warning("/proc/self/mounts: %m; a mount will go unnoticed until the next save");

	persist.changes.fd = sysprops_stream_fd(persist.saver.stream);
	persist.changes.ready = on_changes;
	return loop_add(&persist.changes, EPOLLONESHOT | EPOLLPRI | EPOLLIN);
}

int persist_start(const struct propd *propd)
{
	int error = saver_open(&persist.saver, propd) ?: watch_sources();

	if (error) {
		log_error("cannot start saving: %s", strerror(-error));
		return error;
	}

	persist.lane.resident = "propd-saver";
	persist.work = (struct work){ .run = run_job, .done = on_job_done };
	persist.delay.expired = on_delay_over;
	persist.retry.expired = on_retry_due;
	persist.quiet.expired = on_quiet;
	persist.retry_ms = RETRY_FIRST_MS;
	persist.quiet_ms = QUIET_FIRST_MS;

	saver_run(&persist.saver, SAVER_LOAD);
	take_results(&persist.saver);
	return 0;
}

void persist_stop(void)
{
	/* The parts that wait have stopped already. */
	persist.running.waiters.count = persist.next.waiters.count = 0;
	persist.is_stopping = true;
	want_flush();
	if (!work_finish(&persist.lane, STOP_TIMEOUT_MS))
		log_warning("stopping with values unsaved; the next propd will save them");
}

void persist_report(struct buffer *report)
{
	buffer_printf(report, "saved values: %s",
		      persist.failure ?: persist.saver.propd->config.persist_dir);
	if (persist.load_errors)
		buffer_printf(report, " (load errors in the log: %u)", persist.load_errors);
	buffer_add_char(report, '\n');
}
