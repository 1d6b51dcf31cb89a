// SPDX-License-Identifier: MIT
#include "propd/services/spawn.h"

#include <fcntl.h>
#include <unistd.h>

#include "propd/core/record.h"
#include "propd/services/output.h"
#include "propd/services/socket.h"
#include "propd/actions/files.h"
#include "propd/core/log.h"
#include "propd/core/path.h"

#define ARGUMENTS_RECORD "arguments/"

void spawn_set_arguments(const struct service *service, const char *arguments)
{
	if (arguments)
		record_put(ARGUMENTS_RECORD, service->name, "%s", arguments);
	else
		record_remove(ARGUMENTS_RECORD, service->name);
}

void spawn_clean_up(const struct service *service)
{
	if (service->rc)
		array_for_each(socket, &service->rc->sockets)
			socket_remove(socket, service->propd->config.service_socket_dir);
}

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
	launch_announce(launch, "ANDROID_FILE_", name, fd);
	return NULL;
}

/* A board often lacks a phone's files, and as on Android the service then starts without them. */
static void open_files(struct launch *launch, const struct rc_service *rc)
{
	array_for_each(file, &rc->files) {
		char *name = expand(file->path, propd_lookup, NULL, rc->place, LOG_DIAG);
		const char *fault = name ? open_file(launch, name, file->access) : NULL;

		if (fault)
			log_at(DIAG_WARNING, rc->place, "%s starts without the file %s: %s",
			       rc->name, file->path, fault);
		free(name);
	}
}

/* The child waits for the next commit meanwhile. */
static void write_pid(const struct rc_service *rc, pid_t pid)
{
	char *number = xasprintf("%d", pid);

	array_for_each(path, &rc->pid_files) {
		int fd = -1;
		const char *fault = files_open_target(*path, NULL, &fd) ?:
					    write_all(fd, number, strlen(number));

		close(fd);
		if (fault)
			log_at(DIAG_WARNING, rc->place, "cannot write the pid of %s to %s: %s",
			       rc->name, *path, fault);
	}
	free(number);
}

static void choose_output(struct service *service, struct launch *launch)
{
	launch->console = service->rc->console;
	launch->to_kmsg = service->rc->stdio_to_kmsg;
	if (launch->console || launch->to_kmsg)
		return;
	output_open(service->name, &service->output);
	launch->output = fcntl(service->output, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	if (launch->output > 0)
		*array_push(&launch->fds) = launch->output;
}

static char *launch_service(struct service *service, char *const *argv)
{
	const struct rc_service *rc = service->rc;
	struct launch launch;
	const char *fault = launch_begin(&launch, argv, rc->seclabel, rc->place);
	char *cause = fault ? xasprintf("%s: %s", rc->argv.items[0], fault) : NULL;

	launch.has_capabilities = rc->has_capabilities;
	launch.capabilities = rc->capabilities;
	launch.tuning = &rc->tuning;
	array_for_each(limit, &rc->tuning.limits)
		launch_set_limit(&launch, *limit);
	array_for_each(assignment, &rc->environment)
		launch_set_variable(&launch, xstrdup(*assignment));
	fault = fault ?: launch_set_identity(&launch, rc->user, rc->groups.items, rc->groups.count);
	for (size_t i = 0; i < rc->sockets.count && !fault; i++) {
		fault = socket_add(&launch, &rc->sockets.items[i],
				   service->propd->config.service_socket_dir);
		if (fault)
			cause = xasprintf("socket %s: %s", rc->sockets.items[i].name, fault);
	}
	if (!fault) {
		open_files(&launch, rc);
		choose_output(service, &launch);
		fault = launch_fork(&launch, &service->process);
	}
	launch_free(&launch);
	if (!fault) {
		write_pid(rc, service->process.pid);
		return NULL;
	}
	spawn_clean_up(service);
	return cause ?: xstrdup(fault);
}

char *spawn_service(struct service *service)
{
	char *arguments = xstrdup(record_get(ARGUMENTS_RECORD, service->name) ?: "");
	const struct rc_service *rc = service->rc;
	char *rest = arguments, *fault;
	struct strings argv = {};

	if (rc->unfit_line) {
		fault = xasprintf("%s:%u has an option that cannot be honoured", rc->place.file,
				  rc->unfit_line);
	} else if (!expand_words(&argv, &rc->argv, NULL, rc->place)) {
		fault = xstrdup("its command line cannot be expanded");
	} else {
		for (const char *word; (word = text_next_word(&rest));)
			strings_add(&argv, word);
		fault = launch_service(service, argv.items);
	}
	spawn_set_arguments(service, NULL);
	strings_free(&argv);
	free(arguments);
	return fault;
}
