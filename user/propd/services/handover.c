// SPDX-License-Identifier: MIT
#include "propd/services/handover.h"

#include <fcntl.h>

#include "propd/actions/environment.h"
#include "propd/actions/files.h"
#include "propd/core/log.h"
#include "propd/core/path.h"
#include "propd/core/propd.h"

/* The open must not wait for the other end of a FIFO, or for a carrier. */
static const char *open_file(struct launch *launch, const char *name, int access)
{
	struct path path;
	const char *fault = path_open_target(&path, name);
	int fd = fault ? -1 : open(path.proc, access | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

	fault = fault ?: fault_of(fd);
	path_close(&path);
	if (fault)
		return fault;
	fcntl(fd, F_SETFL, access);
	*array_push(&launch->fds) = fd;
	environment_announce(&launch->environment, "ANDROID_FILE_", name, fd);
	return NULL;
}

void handover_open_files(struct launch *launch, const struct rc_service *rc)
{
	struct diag diag = { .report = diag_to_log };

	array_for_each(file, &rc->files) {
		char *name = expand(file->path, propd_lookup, NULL, rc->place, &diag);
		const char *fault = name ? open_file(launch, name, file->access) : NULL;

		if (fault)
			diag_warning(&diag, rc->place, "%s starts without the file %s: %s",
				     rc->name, file->path, fault);
		free(name);
	}
}

void handover_write_pid(const struct rc_service *rc, pid_t pid)
{
	struct diag diag = { .report = diag_to_log };
	char *number = xasprintf("%d", pid);

	array_for_each(path, &rc->pid_files) {
		const char *fault = files_write((char *[]){ *path, number });

		if (fault)
			diag_warning(&diag, rc->place, "cannot write the pid of %s to %s: %s",
				     rc->name, *path, fault);
	}
	free(number);
}
