// SPDX-License-Identifier: MIT
/*
 * Decides when the saver works: at a mount, a request and the end of a timer. With none of those it
 * stands by for changes on its own thread, so that a durable set does not wake the loop.
 */
#include "propd/persist/persist.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/eventfd.h>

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

/* Tasks gather while a job runs, and the next job does them all. One with none stands by. */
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
	bool is_running;
	/* Ends the standing by. */
	int recall_fd;
	/* When persist_delay ends, or 0. It is the job's. */
	uint64_t delay_end_ms;
	atomic_uint last_save_ms;
	struct loop_source mounts;
	struct loop_timer retry, quiet;
	unsigned int retry_ms, quiet_ms;
	bool is_stopping;
	pthread_mutex_t disk_in_use;
	/* For the report, since the saver may be at work. */
	char *failure;
	unsigned int load_errors;
} persist = { .disk_in_use = PTHREAD_MUTEX_INITIALIZER };

static void want(unsigned int tasks)
{
	if (persist.is_running && !persist.running.tasks && !persist.next.tasks)
		eventfd_write(persist.recall_fd, 1);
	persist.next.tasks |= tasks;
	if (persist.is_running || (persist.is_stopping && !persist.next.tasks))
		return;
	persist.is_running = true;
	persist.running = persist.next;
	persist.next = (struct job){};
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

static void run_saver(unsigned int tasks)
{
	pthread_mutex_lock(&persist.disk_in_use);
	saver_run(&persist.saver, tasks);
	pthread_mutex_unlock(&persist.disk_in_use);
	if (tasks & SAVER_SAVE)
		persist.delay_end_ms = 0;
	if (persist.saver.result == SAVER_SAVED)
		persist.last_save_ms = (unsigned int)loop_now_ms();
}

/* Returns false if it is recalled before there are changes that are due. */
static bool await_changes(const struct saver *saver)
{
	unsigned int delay_ms = saver->propd->config.persist_delay;
	struct pollfd fds[] = { { .fd = sysprops_stream_fd(saver->stream) },
				{ .fd = persist.recall_fd, .events = POLLIN } };
	eventfd_t count;

	for (;;) {
		uint64_t end = persist.delay_end_ms, now = end ? loop_now_ms() : 0;

		if (end && now >= end)
			return true;
		/* While the delay runs, only a caller who waits is worth waking for. */
		fds[0].events = end ? POLLPRI : POLLPRI | POLLIN;
		if (poll(fds, ARRAY_SIZE(fds), end ? (int)(end - now) : -1) <= 0)
			continue;
		if (fds[1].revents && !eventfd_read(persist.recall_fd, &count))
			return false;
		if (!delay_ms || (fds[0].revents & ~POLLIN))
			return true;
		persist.delay_end_ms = loop_now_ms() + delay_ms;
	}
}

/* Saves what comes, until there is something for the loop to record, time or report. */
static void stand_by(struct saver *saver)
{
	const bool had_changes = saver_journal_has_changes(saver), had_failed = saver->error;
	const unsigned int load_errors = saver->load_errors;

	saver->result = SAVER_IDLE;
	saver->unfinished = 0;
	while (await_changes(saver)) {
		run_saver(SAVER_SAVE);
		if (had_failed || saver->error || saver->result == SAVER_BROKEN ||
		    saver->unfinished || !history_is_recorded(&saver->history) ||
		    saver->load_errors != load_errors ||
		    saver_journal_has_changes(saver) != had_changes)
			break;
	}
}

static void run_job(struct work *work)
{
	(void)work;
	if (persist.running.tasks)
		run_saver(persist.running.tasks);
	else
		stand_by(&persist.saver);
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
	else if (!loop_timer_is_running(&persist.quiet))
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
		log_error("cannot start saving: %s", strerror(abs(work->error)));
	if (work->error || saver->result == SAVER_BROKEN) {
		loop_quit(EXIT_FAILURE);
		return;
	}
	take_results(saver);

	job->changes_due -= (int64_t)saver->changes_taken;
	if ((saver->unfinished & SAVER_CHECKPOINT) || (saver->unfinished && job->changes_due > 0)) {
		job->tasks = saver->unfinished | (job->tasks & SAVER_CHECKPOINT);
		work_add(&persist.lane, work);
		return;
	}

	release_waiters(job, saver);
	*job = (struct job){};
	persist.is_running = false;
	want(persist.is_stopping ? 0 : saver->unfinished);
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

static void on_retry_due(struct loop_timer *timer)
{
	(void)timer;
	want(SAVER_RETRY | SAVER_SAVE);
}

static void on_quiet(struct loop_timer *timer)
{
	unsigned int last_save_ms = persist.last_save_ms;
	unsigned int quiet_for_ms = (unsigned int)loop_now_ms() - last_save_ms;

	if (quiet_for_ms < persist.quiet_ms) {
		loop_timer_start(timer, persist.quiet_ms - quiet_for_ms);
		return;
	}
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

	persist.recall_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	return persist.recall_fd < 0 ? -errno : 0;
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
	persist.retry.expired = on_retry_due;
	persist.quiet.expired = on_quiet;
	persist.retry_ms = RETRY_FIRST_MS;
	persist.quiet_ms = QUIET_FIRST_MS;

	saver_run(&persist.saver, SAVER_LOAD);
	take_results(&persist.saver);
	want(0);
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
