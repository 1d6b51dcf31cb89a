// SPDX-License-Identifier: MIT
#include "propd/boot/reload.h"

#include <signal.h>

#include "parse/props/props.h"
#include "propd/boot/relabel.h"
#include "propd/boot/restorecon.h"
#include "propd/boot/rules.h"
#include "propd/core/events.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"

static const struct propd *propd;
/* The first error of the last reload, or NULL if it had none. */
static char *failure;

static void keep_first_error(void *cookie, enum diag_level level, const char *message)
{
	diag_to_log(cookie, level, message);
	if (level == DIAG_ERROR && !failure)
		failure = xstrdup(message);
}

static int reload_rules(void)
{
	struct diag diag = { .report = keep_first_error };
	int error;

	free(failure);
	failure = NULL;
	error = rules_reload(propd, &diag);
	if (error)
		log_error("the reload failed, and the old rules stay in force");
	else
		log_info("reloaded");
	propd_release_memory();
	return error;
}

void reload_on_request(const struct sysprops_event *event)
{
	int error = reload_rules();
	char *text = error ? xasprintf("%s; the old rules stay in force", failure) : NULL;

	events_answer(event->serial, error ? SYSPROPS_E_FAILED : 0, text);
	free(text);
}

static void on_hangup(void)
{
	reload_rules();
}

static void on_reload_policy(const char *value)
{
	if (!strcmp(value, "1"))
		reload_rules();
}

static void on_restorecon(const char *value)
{
	if (*value)
		relabel_request(value);
}

static struct command {
	const char *name;
	void (*act)(const char *value);
	/* Of the last change that was acted on, or that came before this daemon. */
	uint64_t serial;
} commands[] = {
	{ .name = SYSPROPS_RELOAD_POLICY, .act = on_reload_policy },
	{ .name = PROPS_RESTORECON, .act = on_restorecon },
};

static void run_once(struct command *command, uint64_t serial, const char *value)
{
	if (serial <= command->serial)
		return;
	command->serial = serial;
	command->act(value);
}

void reload_on_change(const struct sysprops_event *event)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(event->name, commands[i].name))
			run_once(&commands[i], event->serial, event->value);
}

void reload_on_overflow(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		struct sysprops_handle handle = SYSPROPS_HANDLE(commands[i].name);
		char value[SYSPROPS_VALUE_SIZE];
		uint64_t serial;

		if (sysprops_read(&handle, value, sizeof(value), &serial) >= 0)
			run_once(&commands[i], serial, value);
	}
}

void reload_report(struct buffer *report)
{
	if (failure)
		buffer_printf(report, "last reload failed: %s\n", failure);
	relabel_report(report);
}

int reload_start(const struct propd *shared)
{
	struct sysprops_status_args status;

	propd = shared;
	restorecon_configure(&propd->config);
	loop_on_signal(SIGHUP, on_hangup);
	if (!sysprops_status(&status, sizeof(status)))
		for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
			commands[i].serial = status.serial;
	return 0;
}
