// SPDX-License-Identifier: MIT
/* The mark is written last, so an import that is cut short is simply done again. */
#include "propd/persist/import.h"

#include <inttypes.h>
#include <sysprops.h>

#include "parse/file.h"
#include "propd/core/log.h"
#include "saved/entry.h"
#include "saved/files.h"

static char *digest_of(const struct buffer *bytes)
{
	uint64_t hash = sysprops_hash(0x5a5a5a5aa5a5a5a5ull, buffer_string(bytes), bytes->len);

	return xasprintf("%016" PRIx64 "\n", hash);
}

static void choose_records(struct scan *scan, const struct saved_list *list, struct place place,
			   struct batch *batch)
{
	array_for_each(record, list) {
		const char *fault = scan_check_name(scan, record->name);

		if (fault)
			diag_warning(scan->diag, place, "%s is not imported: %s", record->name,
				     fault);
		else if (!map_get(&scan->values, record->name) &&
			 !map_get(&scan->unusable, record->name))
			batch_add(batch, record->name, record->value, 0);
	}
	array_for_each(change, batch)
		map_put(&scan->values, change->name, xstrdup(change->value));
}

static int import(struct scan *scan, const struct buffer *bytes, const char *path,
		  const char *digest)
{
	struct batch values = {}, mark = {};
	struct saved_list list = {};
	int error;

	if (saved_proto_parse(&list, buffer_string(bytes), bytes->len, path, scan->diag))
		return 0;
	choose_records(scan, &list, place_at(path, 0), &values);
	batch_add(&mark, SCAN_IMPORT_MARK, digest, 0);

	/* The files of an import that was killed may not be synced, and are not in this batch. */
	error = journal_commit(scan->journal, &values) ?: journal_checkpoint(scan->journal);
	if (!error) {
		error = directory_sync(scan->directory);
		error = error ? directory_fail(scan->directory, error, "sync") :
				files_commit(scan->directory, &mark, false);
	}
	if (!error)
		log_info("imported %zu of the %zu values in %s", values.count, list.count, path);
	batch_free(&mark);
	batch_free(&values);
	saved_list_free(&list);
	return error;
}

static int import_unless_marked(struct scan *scan, const struct buffer *bytes)
{
	char *path = xasprintf("%s/" SAVED_PROTO_FILE, scan->directory->path);
	char *digest = digest_of(bytes);
	struct buffer mark = {};
	const char *fault;
	int error = entry_read_value(scan->directory, SCAN_IMPORT_MARK, &mark, &fault);

	if (error == -ENOENT) {
		error = import(scan, bytes, path, digest);
	} else if (error && error != -EBADMSG) {
		directory_fail(scan->directory, error, "read");
	} else {
		if (!error && strcmp(buffer_string(&mark), digest) != 0)
			diag_warning(scan->diag, place_at(path, 0),
				     "changed since its import; remove %s to import it again",
				     SCAN_IMPORT_MARK);
		error = 0;
	}
	buffer_free(&mark);
	free(digest);
	free(path);
	return error;
}

int import_once(struct scan *scan)
{
	struct buffer bytes = {};
	const char *fault;
	int error;

	if (scan->directory->fd < 0)
		return 0;
	error = entry_read(scan->directory, SAVED_PROTO_FILE, FILE_SIZE_MAX, &bytes, &fault);
	if (!error) {
		error = import_unless_marked(scan, &bytes);
	} else if (error == -EBADMSG || error == -ENOENT) {
		if (error == -EBADMSG)
			entry_report(scan->directory, SAVED_PROTO_FILE, fault, scan->diag);
		error = 0;
	} else {
		directory_fail(scan->directory, error, "read");
	}
	buffer_free(&bytes);
	return error;
}
