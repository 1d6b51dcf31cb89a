// SPDX-License-Identifier: MIT
#include "propd/persist/saver.h"

#include "propd/core/log.h"
#include "propd/persist/load.h"

/* These bound a batch's memory, and how long its first setter waits for the others. */
#define BATCH_EVENTS_MAX 1024
#define BATCH_BYTES_MAX (256u << 10)

enum {
	SINGLES,
	GROUP,
};

int saver_open(struct saver *saver, const struct propd *propd)
{
	*saver = (struct saver){
		.propd = propd,
		.log = { .report = diag_to_log },
		.directory = { .path = propd->config.persist_dir, .fd = -1, .diag = &saver->log },
		.journal = { .directory = &saver->directory,
			     .is_kept = propd->config.persist_journal },
	};
	history_restore(&saver->history, &propd->config);
	return sysprops_attach(SYSPROPS_ROLE_SAVER, &saver->stream);
}

/* Logs a failure when it begins and when it ends, not at each retry. */
static void note_outcome(struct saver *saver, int error)
{
	if (!error && saver->error)
		log_info("values are being saved to %s", saver->directory.path);
	else if (error && error != saver->error)
		log_message(error == -ENOMEDIUM ? DIAG_WARNING : DIAG_ERROR,
			    "values are not being saved: %s", saver->directory.failure);
	saver->error = error;
	free(saver->failure);
	saver->failure = error ? xstrdup(saver->directory.failure) : NULL;
}

static int load(struct saver *saver)
{
	/* A retry would only repeat what the first attempt said. */
	struct diag diag = { .report = saver->seen ? NULL : diag_to_log };
	int error = load_saved(&(struct load){
		.journal = &saver->journal,
		.saver = saver->stream,
		.rules_flags = saver->propd->rules_flags,
		.is_known_disk = saver->history.is_known_disk,
		.erased = &saver->history.erased,
		.diag = &diag,
	});

	saver->seen = true;
	saver->loaded = !error;
	saver->history.is_known_disk |= !error;
	saver->load_errors = diag.errors;
	propd_release_memory();
	return error;
}

/* Opens the directory, and loads it first if need be: a mount can come at any moment. */
static int enter_directory(struct saver *saver, bool create)
{
	struct history *history = &saver->history;
	struct location before = history->locator.last;
	int error = locator_open(&history->locator, &saver->directory, create);

	if (!error && before.path_crc && !location_same_disk(&before, &history->locator.last))
		history->is_known_disk = saver->loaded = false;
	if (error || !location_same_directory(&before, &history->locator.last)) {
		saver->seen &= !error && create && !before.inode;
		saver->loaded = false;
	}
	return error || saver->loaded ? error : load(saver);
}

/* Somebody has removed, restored or edited the journal. */
static int load_again(struct saver *saver)
{
	log_warning("%s/" JOURNAL_FILE " was changed or removed, so the directory is loaded again",
		    saver->directory.path);
	saver->seen = false;
	return load(saver);
}

/* Returns 0 if more may be waiting, or what ended the reading. */
static int collect(struct saver *saver)
{
	struct batch *singles = &saver->batches[SINGLES], *group = &saver->batches[GROUP];

	group->atomic = true;
	for (;;) {
		struct sysprops_event event;
		int error = sysprops_stream_next(saver->stream, &event, 0);
		bool continues = sysprops_stream_flags(saver->stream) & SYSPROPS_EVENT_MORE;

		if (error)
			return error;
		saver->changes_taken++;
		if (event.type == SYSPROPS_EVENT_SAVE || event.type == SYSPROPS_EVENT_ERASE)
			batch_add(continues || group->count ? group : singles, event.name,
				  event.type == SYSPROPS_EVENT_SAVE ? event.value : NULL,
				  event.serial);
		if (!continues && (group->count || saver->changes_taken >= BATCH_EVENTS_MAX ||
				   singles->value_bytes >= BATCH_BYTES_MAX))
			return 0;
	}
}

static void tell_result(struct saver *saver, const struct batch_change *change)
{
	char text[SYSPROPS_TEXT_MAX + 1] = "";
	int error;

	if (change->error && change->action)
		directory_fail(&saver->directory, change->error, change->action);
	if (change->error)
		memcpy(text, saver->directory.failure,
		       text_fitting_len(saver->directory.failure, SYSPROPS_TEXT_MAX));
	error = sysprops_answer(saver->stream, change->serial, change->name, change->error, text);
	if (error)
		log_error("cannot answer for %s: %s", change->name, sysprops_strerror(error));
}

static void answer_all(struct saver *saver)
{
	for (size_t i = 0; i < ARRAY_SIZE(saver->batches); i++) {
		array_for_each(change, &saver->batches[i])
			tell_result(saver, change);
		batch_free(&saver->batches[i]);
	}
}

/* @error is why the directory cannot be used, or 0. */
static int commit(struct saver *saver, struct batch *batch, int error)
{
	bool is_usable = !error;

	if (is_usable)
		error = journal_commit(&saver->journal, batch);
	if (is_usable && error == -ESTALE && !batch->items[0].error) {
		error = load_again(saver) ?: journal_commit(&saver->journal, batch);
		is_usable = saver->loaded && error != -ESTALE;
	}
	if (!is_usable)
		batch_note_all(batch, error, NULL);
	history_note_erased(&saver->history, batch);

	/* No wait will make a name fit. */
	array_for_each(change, batch) {
		if (change->error && change->error != -ENAMETOOLONG)
			saver->result = SAVER_FAILED;
		else if (!change->error && saver->result == SAVER_IDLE)
			saver->result = SAVER_SAVED;
	}
	return error;
}

static int take_and_commit(struct saver *saver, int entry_error)
{
	int end = collect(saver), error = 0;

	if (!end) {
		saver->unfinished |= SAVER_SAVE;
	} else if (end != -SYSPROPS_E_TIMEOUT) {
		log_error("cannot read the changes to save: %s", sysprops_strerror(end));
		batch_free(&saver->batches[SINGLES]);
		batch_free(&saver->batches[GROUP]);
		saver->result = SAVER_BROKEN;
		return entry_error;
	}
	if (!saver->changes_taken)
		return entry_error;

	if (!entry_error && saver->directory.fd < 0)
		entry_error = enter_directory(saver, true);
	for (size_t i = 0; i < ARRAY_SIZE(saver->batches); i++) {
		if (!saver->batches[i].count)
			continue;
		error = commit(saver, &saver->batches[i], entry_error) ?: error;
		if (!saver->loaded)
			entry_error = error;
	}
	note_outcome(saver, error);
	return entry_error;
}

static int checkpoint(struct saver *saver)
{
	int error = journal_checkpoint(&saver->journal);

	if (error == -ESTALE)
		error = load_again(saver) ?: journal_checkpoint(&saver->journal);
	if (error)
		log_warning("the journal keeps its changes: %s", saver->directory.failure);
	propd_release_memory();
	return error;
}

static void recall_failed(void)
{
	int error = sysprops_request(SYSPROPS_REQUEST_RETRY, NULL, 0, NULL);

	if (error)
		log_error("cannot retry saving: %s", sysprops_strerror(error));
}

void saver_run(struct saver *saver, unsigned int tasks)
{
	bool was_loaded = saver->loaded, was_known = saver->history.is_known_disk;
	int error;

	saver->result = SAVER_IDLE;
	saver->unfinished = 0;
	saver->changes_taken = 0;
	if (tasks & SAVER_LOAD)
		saver->seen = saver->loaded = false;
	error = enter_directory(saver, false);
	if (error || !was_loaded)
		note_outcome(saver, error);
	/* A mount announces itself, but nothing else would bring another attempt to load. */
	if (error && error != -ENOMEDIUM)
		saver->result = SAVER_FAILED;
	if (tasks & SAVER_RETRY)
		recall_failed();

	/* A next propd that did not know of this disk would take its values for an earlier boot's. */
	if (!error && (!was_known || !history_is_recorded(&saver->history))) {
		saver->unfinished = tasks & (SAVER_SAVE | SAVER_CHECKPOINT);
		tasks = 0;
	}
	if (tasks & SAVER_SAVE)
		error = take_and_commit(saver, error);
	if (tasks & SAVER_CHECKPOINT)
		saver->checkpoint_error = error ?: checkpoint(saver);

	/* Before any answer, because a setter's next step may be to unmount. */
	directory_close(&saver->directory);
	if (history_is_recorded(&saver->history))
		answer_all(saver);
}

void saver_finish(struct saver *saver)
{
	history_record(&saver->history);
	answer_all(saver);
}
