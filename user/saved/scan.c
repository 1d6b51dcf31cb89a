// SPDX-License-Identifier: MIT
#include "saved/scan.h"

#include <common/syntax.h>

#include "saved/entry.h"
#include "saved/spelling.h"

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
	static const char *const names[] = {
		".", "..", "lost+found", SAVED_PROTO_FILE, SCAN_IMPORT_MARK, JOURNAL_FILE
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(name, names[i]))
			return true;
	return is_numbered(name, ENTRY_REJECTED_PREFIX);
}

static int read_value(struct scan *scan, const char *file, const char *name, const char **fault)
{
	struct buffer value = {};
	int error = entry_read_value(scan->directory, file, &value, fault);

	if (!error)
		free(map_put(&scan->values, name, buffer_take(&value)));
	else if (error == -EBADMSG)
		free(map_put(&scan->unusable, name, xstrdup(*fault)));
	buffer_free(&value);
	return error == -ENOENT || error == -EBADMSG ? 0 : error;
}

static int scan_file(const char *file, void *cookie)
{
	struct scan *scan = cookie;
	struct file_name unescaped, holder;
	const char *name = spelling_unescape(file, &unescaped) ? unescaped.text : file;
	const char *fault;
	int error = 0;

	if (is_expected(file))
		return 0;
	/* A write that was cut short, and so never acknowledged. */
	if (is_numbered(file, ENTRY_TEMPORARY_PREFIX)) {
		if (!scan->directory->is_foreign)
			entry_remove(scan->directory, file);
		return 0;
	}

	fault = scan_check_name(scan, name);
	if (!fault && name != file && !spelling_locate(scan->directory, name, &holder) &&
	    strcmp(holder.text, file) != 0)
		fault = "a file with the property's own name takes its place";
	if (!fault)
		error = read_value(scan, file, name, &fault);
	if (fault)
		entry_report(scan->directory, file, fault, scan->diag);
	return error;
}

void scan_apply(struct scan *scan, const struct batch_change *change)
{
	free(map_remove(&scan->unusable, change->name));
	free(map_remove(&scan->values, change->name));
	if (change->value && !scan_check_name(scan, change->name))
		map_put(&scan->values, change->name, xstrdup(change->value));
}

int scan_read(struct scan *scan)
{
	/* One file that cannot be read must not keep the others from loading. */
	int error = scan->directory->fd < 0 ? 0 : directory_walk(scan->directory, scan_file, scan);

	array_for_each(change, &scan->journal->contents.changes)
		scan_apply(scan, change);
	return error ? directory_fail(scan->directory, error, "read") : 0;
}

void scan_free(struct scan *scan)
{
	map_free(&scan->values, free);
	map_free(&scan->unusable, free);
}
