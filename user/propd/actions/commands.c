// SPDX-License-Identifier: MIT
#include "propd/actions/commands.h"

#include <common/syntax.h>
#include <inttypes.h>

#include "propd/actions/cause.h"
#include "propd/actions/files.h"
#include "propd/actions/inspect.h"
#include "propd/actions/triggers.h"
#include "propd/boot/props.h"
#include "propd/core/log.h"
#include "propd/persist/persist.h"
#include "propd/actions/launch.h"
#include "propd/core/record.h"
#include "propd/actions/power.h"

static const char *run_setprop(const struct runner *runner, char *const *args)
{
	const char *fault = rc_check_settable(args[0]);
	int error;

	if (fault || (!strcmp(args[0], SYSPROPS_POWERCTL) && power_request_own(args[1])))
		return fault;
	error = cause_set(args[0], args[1], runner->depth);
	if (error)
		return sysprops_strerror(error);
	inspect_note_set(args[0], runner_command(runner)->place);
	return NULL;
}

static uint64_t serial_of_name(char *const *args)
{
	uint64_t serial = 0;

	sysprops_serial(args[0], &serial);
	return serial;
}

static const char *run_trigger(const struct runner *runner, char *const *args)
{
	const char *fault = rc_check_event(args[0]);

	if (!fault)
		triggers_fire(args[0], runner->depth);
	return fault;
}

static const char *run_export(const struct runner *runner, char *const *args)
{
	const char *fault = rc_check_variable(args[0]);

	(void)runner;
	if (!fault)
		record_put(LAUNCH_EXPORT_RECORD, args[0], "%s", args[1]);
	return fault;
}

/* It leaves propd as it is. */
static const char *run_setrlimit(const struct runner *runner, char *const *args)
{
	struct rc_limit limit;
	const char *fault = rc_parse_limit(args, &limit);
	char *key;

	(void)runner;
	if (fault)
		return fault;
	key = xasprintf("%d", limit.resource);
	record_put(LAUNCH_LIMIT_RECORD, key, "%" PRIu64 " %" PRIu64, limit.soft, limit.hard);
	free(key);
	return NULL;
}

static const char *run_load_props(const struct runner *runner, char *const *args)
{
	(void)runner;
	(void)args;
	props_load(NULL, LOG_DIAG);
	return NULL;
}

static bool has_value(char *const *args)
{
	return !strcmp(propd_lookup(NULL, args[0]) ?: "", args[1]);
}

static void on_awaited_change(struct feed *feed, const struct sysprops_event *event)
{
	struct runner *runner = container_of(feed, struct runner, feed);
	char *const *args = runner_operands(runner);

	if (event->type == SYSPROPS_EVENT_OVERFLOW ?
		    has_value(args) :
		    !strcmp(event->name, args[0]) && !strcmp(event->value, args[1])) {
		feed_close(feed);
		runner_done(runner, NULL);
	}
}

static void wait_for_prop(struct runner *runner, char *const *args)
{
	int error = sysprops_check_name(args[0], strlen(args[0]));

	runner->feed.take = on_awaited_change;
	error = error ?: feed_watch(&runner->feed, (const char *const *)args, 1, 0);
	if (error || has_value(args)) {
		feed_close(&runner->feed);
		runner_done(runner, error ? sysprops_strerror(error) : NULL);
	}
}

static void on_loaded(void *runner)
{
	if (runner)
		runner_done(runner, NULL);
}

static void load_persist_props(struct runner *runner, char *const *args)
{
	(void)args;
	persist_load(on_loaded, runner);
}

void commands_load_saved(void)
{
	persist_load(on_loaded, NULL);
}

const struct command action_commands[RC_OP_COUNT] = {
	[RC_CHMOD] = { .on_thread = files_chmod },
	[RC_CHOWN] = { .on_thread = files_chown },
	[RC_COPY] = { .begin = command_transfer, .resume = command_resume_child },
	[RC_EXEC] = { .begin = command_exec, .resume = command_resume_child },
	[RC_EXEC_BACKGROUND] = { .begin = command_exec_background },
	[RC_EXPORT] = { .at_once = run_export },
	[RC_INSMOD] = { .on_thread = files_insmod },
	[RC_LOAD_ALL_PROPS] = { .at_once = run_load_props },
	[RC_LOAD_PERSIST_PROPS] = { .begin = load_persist_props },
	[RC_LOAD_SYSTEM_PROPS] = { .at_once = run_load_props },
	[RC_MKDIR] = { .on_thread = files_mkdir },
	[RC_MOUNT] = { .on_thread = files_mount, .mark = files_mount_mark },
	[RC_RESTORECON] = { .begin = command_restorecon, .resume = command_resume_child },
	[RC_RESTORECON_RECURSIVE] = { .begin = command_restorecon, .resume = command_resume_child },
	[RC_RM] = { .on_thread = files_rm },
	[RC_RMDIR] = { .on_thread = files_rmdir },
	[RC_SETPROP] = { .at_once = run_setprop, .mark = serial_of_name },
	[RC_SETRLIMIT] = { .at_once = run_setrlimit },
	[RC_SYMLINK] = { .on_thread = files_symlink },
	[RC_TRIGGER] = { .at_once = run_trigger },
	[RC_UMOUNT] = { .on_thread = files_umount, .mark = files_umount_mark },
	[RC_WAIT] = { .on_thread = files_wait },
	[RC_WAIT_FOR_PROP] = { .begin = wait_for_prop },
	[RC_WRITE] = { .begin = command_transfer, .resume = command_resume_child },
};
