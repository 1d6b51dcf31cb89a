// SPDX-License-Identifier: MIT
#include "propd/persist/scan.h"

#include <common/syntax.h>
#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include "propd/persist/entry.h"

const char *scan_check_name(const struct scan *scan, const char *name)
{
	size_t len = strlen(name);

	if (sysprops_check_name(name, len))
		return "its name is not a legal property name";
	if (sysprops_is_persistent(name, len, scan->rules_flags))
		return NULL;
	if (sysprops_is_persistent(name, len, SYSPROPS_RULES_NEXT_BOOT))
		return "next_boot.* is saved only with dialect = modern";
	return "its name does not start with " SYSPROPS_PERSIST_PREFIX;
}

static bool is_numbered(const char *name, const char *prefix)
{
	size_t len = strlen(name), start = strlen(prefix);

	return len > start && sysprops_has_prefix(name, len, prefix) &&
	       strspn(name + start, "0123456789") == len - start;
}

static bool is_expected(const char *name)
{
	static const char *const names[] = { ".", "..", "lost+found", SAVED_PROTO_FILE,
					     SCAN_IMPORT_MARK };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(name, names[i]))
			return true;
	return is_numbered(name, ENTRY_REJECTED_PREFIX);
}

static int scan_file(struct scan *scan, const char *name, struct buffer *value)
{
	const char *fault;
	int error;

	if (is_expected(name))
		return 0;
	/* A write that was cut short, and so never acknowledged. */
	if (is_numbered(name, ENTRY_TEMPORARY_PREFIX)) {
		unlinkat(scan->directory->fd, name, 0);
		return 0;
	}

	fault = scan_check_name(scan, name);
	if (!fault) {
		error = entry_read_value(scan->directory, name, value, &fault);
		if (!error)
			free(map_put(&scan->values, name, xstrdup(buffer_string(value))));
		if (error != -EBADMSG)
			return error == -ENOENT ? 0 : error;
		free(map_put(&scan->unusable, name, xstrdup(fault)));
	}
	entry_report(scan->directory, name, fault, scan->diag);
	return 0;
}

int scan_read(struct scan *scan)
{
	struct buffer value = {};
	const struct dirent *entry;
	int error = 0, fd;
	DIR *stream;

	if (scan->directory->fd < 0)
		return 0;
	fd = openat(scan->directory->fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	stream = fd < 0 ? NULL : fdopendir(fd);
	if (!stream) {
		error = -errno;
		if (fd >= 0)
			close(fd);
		return directory_fail(scan->directory, error, "read");
	}

	/* One file that cannot be read must not keep the others from loading. */
	for (errno = 0; (entry = readdir(stream)); errno = 0)
		error = scan_file(scan, entry->d_name, &value) ?: error;
	error = -errno ?: error;
	closedir(stream);
	buffer_free(&value);
	return error ? directory_fail(scan->directory, error, "read") : 0;
}

void scan_free(struct scan *scan)
{
	map_free(&scan->values, free);
	map_free(&scan->unusable, free);
}
