// SPDX-License-Identifier: MIT
#include "propd/services/spawn.h"

#include <fcntl.h>
#include <unistd.h>

#include "propd/actions/environment.h"
#include "propd/actions/tune.h"
#include "propd/core/record.h"
#include "propd/services/handover.h"
#include "propd/services/output.h"
#include "propd/services/socket.h"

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
		tune_add_limit(&launch, *limit);
	array_for_each(assignment, &rc->environment)
		environment_put(&launch.environment, xstrdup(*assignment));
	fault = fault ?: launch_set_identity(&launch, rc->user, rc->groups.items, rc->groups.count);
	for (size_t i = 0; i < rc->sockets.count && !fault; i++) {
		fault = socket_add(&launch, &rc->sockets.items[i],
				   service->propd->config.service_socket_dir);
		if (fault)
			cause = xasprintf("socket %s: %s", rc->sockets.items[i].name, fault);
	}
	if (!fault)
		handover_open_files(&launch, rc);
	if (!fault)
		choose_output(service, &launch);
	fault = fault ?: launch_fork(&launch, &service->process);
	launch_free(&launch);
	if (!fault) {
		handover_write_pid(rc, service->process.pid);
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
