// SPDX-License-Identifier: MIT
/*
 * That propd kept "queue", "environment" and each "NAME.service" in init.DEVICE/. A file starts
 * with the lines "1 BOOT_ID" and "STORE_ID".
 */
#include "propd/upgrade.h"

#include <common/base.h>
#include <inttypes.h>
#include <unistd.h>

#include "propd/actions/launch.h"
#include "propd/actions/queue.h"
#include "propd/actions/runner.h"
#include "propd/actions/triggers.h"
#include "propd/core/record.h"
#include "propd/services/status.h"
#include "util/file_name.h"

#define SERVICE_SUFFIX ".service"

static void take_queue(char *rest)
{
	unsigned int runs = 0;

	for (char *line; (line = strsep(&rest, "\n"));) {
		const char *keyword = text_next_word(&line) ?: "";
		char *fields, *key = xasprintf("%012x", runs);
		unsigned long long id = strtoull(line, &fields, 16);

		if (!strcmp(keyword, "progress")) {
			record_put(TRIGGERS_RECORD, "", "%s", line);
		} else if (!strcmp(keyword, "set")) {
			record_put(TRIGGERS_SET_RECORD, text_trim(line), "%s", "");
		} else if (!strcmp(keyword, "current")) {
			record_put(RUNNER_RECORD, QUEUE_RUNNER, "%llu%s 0 0", id, fields);
		} else if (!strcmp(keyword, "run")) {
			record_put(QUEUE_RECORD, key, "%llu%s", id, fields);
			runs++;
		}
		free(key);
	}
}

static void take_environment(char *at, const char *end)
{
	for (size_t len; at < end; at += len + 1) {
		char *value = at, *name;

		len = strlen(at);
		name = strsep(&value, "=");
		record_put(LAUNCH_EXPORT_RECORD, name, "%s", value ?: "");
	}
}

static void take_file(const struct propd *propd, const char *name, const struct buffer *file)
{
	char *boot = xasprintf("1 %s", record_get(RECORD_BOOT, "")), *body = NULL;
	uint64_t store_id = 0;

	if (sysprops_has_prefix(file->data, file->len, boot))
		store_id = strtoull(file->data + strlen(boot), &body, 16);
	free(boot);
	if (!body || *body++ != '\n')
		return;

	if (file_has_suffix(name, SERVICE_SUFFIX)) {
		char *service = xstrndup(name, strlen(name) - strlen(SERVICE_SUFFIX));

		record_put(STATUS_RECORD, service, "%" PRIu64 " %s 1", store_id, text_trim(body));
		free(service);
	} else if (store_id == propd->store_id && !strcmp(name, "queue")) {
		take_queue(body);
	} else if (store_id == propd->store_id && !strcmp(name, "environment")) {
		take_environment(body, file->data + file->len);
	}
}

int upgrade_start(const struct propd *propd)
{
	char *directory =
		xasprintf("%s/init.%s", propd->config.run_dir, file_name(sysprops_device()));
	/* If the record has a boot of its own, the files are only left over. */
	bool wanted = !record_get(TRIGGERS_RECORD, "");
	struct strings paths = {};
	struct diag quiet = {};

	file_list(directory, "", &paths, &quiet);
	array_for_each(path, &paths) {
		struct buffer file = {};

		if (wanted && !file_read(*path, FILE_TRUSTED, &file, NULL, &quiet))
			take_file(propd, file_name(*path), &file);
		buffer_free(&file);
	}
	if (paths.count && record_commit()) {
		array_for_each(path, &paths)
			unlink(*path);
		rmdir(directory);
	}
	strings_free(&paths);
	free(directory);
	return 0;
}
