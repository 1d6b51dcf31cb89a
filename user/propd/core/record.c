// SPDX-License-Identifier: MIT
/*
 * The file is a series of strings, each ended by a NUL: "KEY=VALUE" puts a fact, "KEY" removes it,
 * and an empty one commits those before it. Nothing is synced: it need only outlive this process.
 */
#include "propd/core/record.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/core/path.h"
#include "util/file_name.h"

#define BOOT_ID_PATH "/proc/sys/kernel/random/boot_id"
/* How many outdated bytes the file may gather, beyond the size of its facts, idle and busy. */
#define SLACK_IDLE (8 << 10)
#define SLACK_BUSY (512 << 10)
/* Taken in advance, so that the first changes after run_dir has filled up still fit. */
#define RESERVE (16 << 10)
#define IDLE_MS 250
#define RETRY_FULL_MS 250
#define RETRY_MS 10000

struct effect {
	void (*call)(void *cookie);
	void *cookie;
};

static struct {
	struct map facts;
	off_t facts_size;
	struct buffer changes;
	struct effects {
		ARRAY_OF(struct effect);
	} effects;
	struct loop_timer commit;

	char *path;
	int fd;
	off_t size;
	off_t reserved_at; /* the size when the reserve was last taken */
	/* Not 0 while the file lacks a commit. Only a rewrite mends that. */
	int error;
	struct loop_timer rewrite;
} record = { .fd = -1 };

/* Takes over @value; NULL removes the fact. */
static void apply(const char *key, char *value)
{
	char *old = value ? map_put(&record.facts, key, value) : map_remove(&record.facts, key);

	if (old)
		record.facts_size -= (off_t)(strlen(key) + strlen(old) + 2);
	if (value)
		record.facts_size += (off_t)(strlen(key) + strlen(value) + 2);
	free(old);
}

static void encode(struct buffer *out, const char *key, const char *value)
{
	buffer_printf(out, "%s%s%s", key, value ? "=" : "", value ?: "");
	buffer_add_char(out, '\0');
}

static void commit_soon(void)
{
	if (!loop_timer_is_running(&record.commit))
		loop_timer_start(&record.commit, 0);
}

static void change(const char *kind, const char *name, char *value)
{
	char *key = xasprintf("%s%s", kind, name);
	const char *old = map_get(&record.facts, key);

	if (old && value ? strcmp(old, value) != 0 : old != value) {
		encode(&record.changes, key, value);
		commit_soon();
	}
	apply(key, value);
	free(key);
}

void record_put(const char *kind, const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	change(kind, name, xvasprintf(format, args));
	va_end(args);
}

void record_remove(const char *kind, const char *name)
{
	change(kind, name, NULL);
}

const char *record_get(const char *kind, const char *name)
{
	char *key = xasprintf("%s%s", kind, name);
	const char *value = map_get(&record.facts, key);

	free(key);
	return value;
}

bool record_get_numbers(const char *kind, const char *name, uint64_t *numbers, size_t count)
{
	const char *text = record_get(kind, name) ?: "";

	for (size_t i = 0; i < count; i++) {
		char *end;

		numbers[i] = strtoull(text, &end, 10);
		if (end == text)
			return false;
		text = end;
	}
	return true;
}

void record_list(const char *kind, struct strings *names)
{
	map_for_each(fact, &record.facts)
		if (!strncmp(fact->key, kind, strlen(kind)))
			strings_add(names, fact->key + strlen(kind));
	strings_sort(names);
}

static void note_failure(int error)
{
	if (!record.error)
		log_error("cannot write %s: %s; until it can, a restart of propd may repeat work",
			  record.path, strerror(error));
	record.error = error;
	loop_timer_start(&record.rewrite, error == ENOSPC ? RETRY_FULL_MS : RETRY_MS);
}

static void reserve(void)
{
	if (!fallocate(record.fd, FALLOC_FL_KEEP_SIZE, record.size, RESERVE))
		record.reserved_at = record.size;
}

/* Replaces the file by one of the facts alone. Returns 0 or an errno. */
static int rewrite(void)
{
	char *draft = xasprintf("%s.new", record.path);
	int fd = open(draft, O_RDWR | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	struct buffer all = {};
	int error = 0;

	map_for_each(fact, &record.facts)
		encode(&all, fact->key, fact->value);
	buffer_add_char(&all, '\0');
	if (fd < 0 || write_all(fd, all.data, all.len) || rename(draft, record.path)) {
		error = errno;
		unlink(draft);
	} else {
		int old = record.fd;

		record.fd = fd;
		record.size = (off_t)all.len;
		record.reserved_at = 0;
		fd = old;
	}
	if (fd >= 0)
		close(fd);
	if (!error)
		reserve();
	buffer_free(&all);
	free(draft);
	return error;
}

static void append_changes(void)
{
	buffer_add_char(&record.changes, '\0');
	if (write_all(record.fd, record.changes.data, record.changes.len)) {
		note_failure(errno);
		return;
	}
	record.size += (off_t)record.changes.len;
	if (record.size > record.reserved_at + RESERVE / 2)
		reserve();
	if (record.size > 2 * record.facts_size + SLACK_IDLE)
		loop_timer_start(&record.rewrite,
				 record.size > 2 * record.facts_size + SLACK_BUSY ? 0 : IDLE_MS);
}

void record_then(void (*effect)(void *cookie), void *cookie)
{
	*array_push(&record.effects) = (struct effect){ effect, cookie };
	commit_soon();
}

bool record_commit(void)
{
	while (record.changes.len || record.effects.count) {
		struct effects effects = record.effects;

		loop_timer_stop(&record.commit);
		if (record.changes.len && !record.error)
			append_changes();
		buffer_free(&record.changes);
		record.effects = (struct effects){};
		array_for_each(effect, &effects)
			effect->call(effect->cookie);
		free(effects.items);
	}
	return !record.error;
}

static void on_commit(struct loop_timer *timer)
{
	(void)timer;
	record_commit();
}

/* A child that awaits a commit looks at the old file, so that commit comes first. */
static void on_rewrite(struct loop_timer *timer)
{
	int error;

	record_commit();
	loop_timer_stop(timer);
	error = rewrite();
	if (!record.error)
		return;
	if (error) {
		note_failure(error);
	} else {
		log_info("%s is up to date again", record.path);
		record.error = 0;
	}
}

int record_fd(void)
{
	return record.fd;
}

/* No other propd writes to this file: each begins with one of its own. */
bool record_committed_since_fork(void)
{
	struct stat status;
	char end[2];

	return !fstat(record.fd, &status) && status.st_size > record.size &&
	       pread(record.fd, end, sizeof(end), status.st_size - 2) == 2 && !end[0] && !end[1];
}

static void replay(struct buffer *file)
{
	size_t end = file->len, len;

	while (end >= 2 && (file->data[end - 1] || file->data[end - 2]))
		end--;
	for (size_t at = 0; end >= 2 && at < end; at += len + 1) {
		char *value = file->data + at, *key;

		len = strlen(value);
		key = strsep(&value, "=");
		apply(key, value ? xstrdup(value) : NULL);
	}
}

/* Unless the facts are of this @owner, drops all but those whose keys start with @spared. */
static void claim(const char *key, const char *owner, const char *spared)
{
	struct strings keys = {};

	if (strcmp(record_get(key, "") ?: "", owner) != 0)
		record_list("", &keys);
	array_for_each(other, &keys)
		if (!spared || strncmp(*other, spared, strlen(spared)) != 0)
			apply(*other, NULL);
	strings_free(&keys);
	apply(key, xstrdup(owner));
}

void record_open(const struct propd *propd)
{
	struct buffer file = {}, boot_id = {};
	char *store_id = xasprintf("%" PRIx64, propd->store_id);
	int error;

	/* The daemons of several stores may share a run-time directory. */
	record.path =
		xasprintf("%s/record.%s", propd->config.run_dir, file_name(sysprops_device()));
	record.commit.expired = on_commit;
	record.rewrite.expired = on_rewrite;
	/* A limit on file sizes is then one more cause of a failed write. */
	signal(SIGXFSZ, SIG_IGN);

	if (!file_read(record.path, FILE_OPTIONAL | FILE_TRUSTED, &file, NULL, LOG_DIAG))
		replay(&file);
	file_read(BOOT_ID_PATH, 0, &boot_id, NULL, LOG_DIAG);
	claim(RECORD_BOOT, buffer_string(&boot_id), NULL);
	claim("store", store_id, RECORD_PROCESS);
	error = rewrite();
	if (error)
		note_failure(error);
	buffer_free(&file);
	buffer_free(&boot_id);
	free(store_id);
}

void record_close(void)
{
	if (!record_commit())
		on_rewrite(&record.rewrite);
}

void record_report(struct buffer *report)
{
	if (record.error)
		buffer_printf(report, "restart record: cannot write %s: %s\n", record.path,
			      strerror(record.error));
}
