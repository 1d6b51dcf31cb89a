// SPDX-License-Identifier: MIT
#include "propd/core/state.h"

#include <common/base.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/path.h"

#define FORMAT_VERSION 1
#define BOOT_ID_PATH "/proc/sys/kernel/random/boot_id"

static struct {
	char *directory;
	char *draft;
	/* A file starts with these lines. Process ids mean something only within their boot. */
	char *boot_line;
	char *header;
	bool failing;
} state;

void state_open(const struct propd *propd)
{
	struct diag diag = { .report = diag_to_log };
	struct buffer boot_id = {};

	file_read(BOOT_ID_PATH, 0, &boot_id, NULL, &diag);
	/* The daemons of several stores may share a run-time directory, but not their services. */
	state.directory =
		xasprintf("%s/init.%s", propd->config.run_dir, basename(sysprops_device()));
	state.draft = xasprintf("%s/.draft", state.directory);
	state.boot_line = xasprintf("%d %s", FORMAT_VERSION, buffer_string(&boot_id));
	state.header = xasprintf("%s%" PRIx64 "\n", state.boot_line, propd->store_id);
	buffer_free(&boot_id);
	if (mkdir(state.directory, 0700) && errno != EEXIST)
		log_error("cannot make %s: %m", state.directory);
}

/* Nothing is synced: the files need only outlive this process. */
void state_write(const char *name, const struct buffer *contents)
{
	char *path = xasprintf("%s/%s", state.directory, name);
	int fd = open(state.draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	bool failed = fd < 0 || write_all(fd, state.header, strlen(state.header)) ||
		      write_all(fd, contents->data, contents->len) || rename(state.draft, path);

	if (failed && !state.failing)
		log_error("cannot write %s: %m; a restart of propd may repeat work", path);
	state.failing = failed;
	if (fd >= 0)
		close(fd);
	free(path);
}

enum state_age state_read(const char *name, struct buffer *contents)
{
	char *path = xasprintf("%s/%s", state.directory, name);
	struct diag diag = { .report = diag_to_log };
	enum state_age age = STATE_NONE;
	struct buffer file = {};
	const char *end = NULL;

	if (!file_read(path, FILE_OPTIONAL | FILE_TRUSTED, &file, NULL, &diag) &&
	    sysprops_has_prefix(file.data, file.len, state.boot_line))
		end = strchr(file.data + strlen(state.boot_line), '\n');
	if (end) {
		buffer_add(contents, end + 1, file.data + file.len - (end + 1));
		age = sysprops_has_prefix(file.data, file.len, state.header) ? STATE_CURRENT :
									       STATE_OLD_STORE;
	}
	buffer_free(&file);
	free(path);
	return age;
}

void state_remove(const char *name)
{
	char *path = xasprintf("%s/%s", state.directory, name);

	unlink(path);
	free(path);
}

void state_list(const char *suffix, struct strings *names)
{
	struct diag diag = { .report = diag_to_log };
	struct strings paths = {};

	file_list(state.directory, suffix, &paths, &diag);
	array_for_each(path, &paths) {
		const char *name = strrchr(*path, '/') + 1;

		strings_take(names, xstrndup(name, strlen(name) - strlen(suffix)));
	}
	strings_free(&paths);
}

bool state_numbers(const char *text, uint64_t *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		char *end;

		numbers[i] = strtoull(text, &end, 10);
		if (end == text)
			return false;
		text = end;
	}
	return true;
}
