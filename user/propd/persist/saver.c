// SPDX-License-Identifier: MIT
#include "propd/persist/saver.h"

#include <pthread.h>

#include "propd/core/log.h"
#include "propd/persist/erased.h"
#include "propd/persist/load.h"

/* These bound a batch's memory, and how long its first setter waits for the others. */
#define BATCH_EVENTS_MAX 1024
#define BATCH_BYTES_MAX (256u << 10)

static struct {
	const struct propd *propd;
	struct sysprops_stream *stream;
	struct directory directory;
	/* Whether the directory, as last opened, has been loaded; and whether that went to its end. */
	bool seen;
	bool loaded;
	int last_error;
} saver;

/* What saver_report() tells. */
static struct {
	pthread_mutex_t lock;
	char *failure;
	unsigned int files_reported;
} status = { .lock = PTHREAD_MUTEX_INITIALIZER };

int saver_open(const struct propd *propd)
{
	saver.propd = propd;
	directory_init(&saver.directory, &propd->config);
	return sysprops_attach(SYSPROPS_ROLE_SAVER, &saver.stream) ?:
								     sysprops_stream_fd(saver.stream);
}

/* Logs a failure when it begins and when it ends, not at each retry. */
static void note_outcome(int error)
{
	if (!error && !saver.last_error)
		return;
	if (!error)
		log_info("values are being saved to %s", saver.directory.path);
	else if (error != saver.last_error)
		log_message(error == -ENOMEDIUM ? DIAG_WARNING : DIAG_ERROR,
			    "values are not being saved: %s", saver.directory.failure);
	saver.last_error = error;

	pthread_mutex_lock(&status.lock);
	free(status.failure);
	status.failure = error ? xstrdup(saver.directory.failure) : NULL;
	pthread_mutex_unlock(&status.lock);
}

void saver_report(struct buffer *report)
{
	pthread_mutex_lock(&status.lock);
	buffer_printf(report, "saved values: %s", status.failure ?: saver.directory.path);
	if (status.files_reported)
		buffer_printf(report, " (load errors in the log: %u)", status.files_reported);
	buffer_add_char(report, '\n');
	pthread_mutex_unlock(&status.lock);
}

/* Opens the directory, and loads it first if need be: a mount can come at any moment. */
static int enter_directory(bool create)
{
	struct directory_id before = saver.directory.id;
	int error = directory_open(&saver.directory, create);
	struct diag diag = {};

	if (error || !directory_id_equal(&before, &saver.directory.id))
		saver.seen = saver.loaded = false;
	if (error || saver.loaded)
		return error;

	/* A retry would only repeat what the first attempt said. */
	diag.report = saver.seen ? NULL : diag_to_log;
	error = load_saved(saver.propd, &saver.directory, saver.stream, &diag);
	saver.seen = true;
	saver.loaded = !error;

	pthread_mutex_lock(&status.lock);
	status.files_reported = diag.errors;
	pthread_mutex_unlock(&status.lock);
	return error;
}

void saver_load(bool always)
{
	bool was_loaded = saver.loaded;
	int error;

	if (always)
		saver.seen = saver.loaded = false;
	error = enter_directory(false);
	directory_close(&saver.directory);
	if (error || !was_loaded)
		note_outcome(error);
}

/* Returns 0 if the batch is full, or what ended the reading. */
static int collect(struct batch *batch)
{
	for (int i = 0; i < BATCH_EVENTS_MAX && batch->value_bytes < BATCH_BYTES_MAX; i++) {
		struct sysprops_event event;
		int error = sysprops_stream_next(saver.stream, &event, 0);

		if (error)
			return error;
		if (event.type == SYSPROPS_EVENT_SAVE || event.type == SYSPROPS_EVENT_ERASE)
			batch_add(batch, event.name,
				  event.type == SYSPROPS_EVENT_SAVE ? event.value : NULL,
				  event.serial);
	}
	return 0;
}

static void tell_result(const struct batch_change *change)
{
	char text[SYSPROPS_TEXT_MAX + 1] = "";
	int error;

	if (change->action)
		directory_fail(&saver.directory, change->error, change->action);
	if (change->error)
		memcpy(text, saver.directory.failure,
		       text_fitting_len(saver.directory.failure, SYSPROPS_TEXT_MAX));
	error = sysprops_answer(saver.stream, change->serial, change->name, change->error, text);
	if (error)
		log_error("cannot answer for %s: %s", change->name, sysprops_strerror(error));
}

static int commit(struct batch *batch)
{
	int error = enter_directory(true);

	if (error) {
		array_for_each(change, batch)
			change->error = error;
	} else {
		error = batch_commit(batch, &saver.directory);
		erased_remember(saver.propd, batch);
	}
	/* Before any answer, because a setter's next step may be to unmount. */
	directory_close(&saver.directory);
	note_outcome(error);
	array_for_each(change, batch)
		tell_result(change);
	return error;
}

enum saver_result saver_save(bool *more)
{
	enum saver_result result = SAVER_IDLE;
	struct batch batch = {};
	int error = collect(&batch);

	*more = !error;
	if (batch.count)
		result = commit(&batch) ? SAVER_FAILED : SAVER_SAVED;
	batch_free(&batch);

	if (!error || error == -SYSPROPS_E_TIMEOUT)
		return result;
	log_error("cannot read the changes to save: %s", sysprops_strerror(error));
	return SAVER_BROKEN;
}
