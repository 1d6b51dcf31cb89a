// SPDX-License-Identifier: MIT
#include "propd/actions/commands.h"

#include "parse/rc/match.h"
#include "propd/actions/environment.h"
#include "propd/actions/triggers.h"
#include "propd/core/log.h"
#include "propd/services/control.h"

/* A command that is over when it returns NULL or a cause. */
typedef const char *instant_fn(const struct runner *runner, char *const *args);

static const char *run_setprop(const struct runner *runner, char *const *args)
{
	/* The saver may be waiting for a mount that a later command makes. */
	struct sysprops_change change = { args[0], args[1], .flags = SYSPROPS_CHANGE_NO_SYNC };
	const char *fault = rc_check_settable(args[0]);
	int error = fault ? 0 : sysprops_apply(&change, NULL);

	(void)runner;
	return error ? sysprops_strerror(error) : fault;
}

static const char *run_trigger(const struct runner *runner, char *const *args)
{
	const char *fault = rc_check_event(args[0]);

	(void)runner;
	if (!fault)
		triggers_fire(args[0]);
	return fault;
}

static const char *run_export(const struct runner *runner, char *const *args)
{
	const char *fault = rc_check_variable(args[0]);

	(void)runner;
	if (!fault)
		environment_export(args[0], args[1]);
	return fault;
}

static const char *order(const struct runner *runner, const char *name, enum verb verb)
{
	struct order order = { .verb = verb, .paced = runner->is_onrestart };

	return control_order(name, &order) ? NULL : CONTROL_NO_SERVICE;
}

static const char *run_start(const struct runner *runner, char *const *args)
{
	return order(runner, args[0], VERB_START);
}

static const char *run_stop(const struct runner *runner, char *const *args)
{
	return order(runner, args[0], VERB_STOP);
}

static const char *run_restart(const struct runner *runner, char *const *args)
{
	bool only_if_running = runner_command(runner)->operands > 1;

	return order(runner, args[0], only_if_running ? VERB_TRY_RESTART : VERB_RESTART);
}

static const char *run_enable(const struct runner *runner, char *const *args)
{
	return order(runner, args[0], VERB_ENABLE);
}

static const char *run_class_start(const struct runner *runner, char *const *args)
{
	control_order_class(
		args[0], &(struct order){ VERB_START_IF_ENABLED, .paced = runner->is_onrestart });
	return NULL;
}

static const char *run_class_stop(const struct runner *runner, char *const *args)
{
	(void)runner;
	control_order_class(args[0], &(struct order){ .verb = VERB_STOP });
	return NULL;
}

/* Each row has one of the three. */
static const struct {
	instant_fn *instant;
	command_fn *holding;
	file_command_fn *on_thread;
} commands[RC_OP_COUNT] = {
	[RC_CHMOD] = { .on_thread = files_chmod },
	[RC_CHOWN] = { .on_thread = files_chown },
	[RC_CLASS_START] = { .instant = run_class_start },
	[RC_CLASS_STOP] = { .instant = run_class_stop },
	[RC_COPY] = { .on_thread = files_copy },
	[RC_ENABLE] = { .instant = run_enable },
	[RC_EXEC] = { .holding = command_exec },
	[RC_EXEC_BACKGROUND] = { .holding = command_exec_background },
	[RC_EXEC_START] = { .holding = command_exec_start },
	[RC_EXPORT] = { .instant = run_export },
	[RC_LOAD_PERSIST_PROPS] = { .holding = command_load_persist_props },
	[RC_MKDIR] = { .on_thread = files_mkdir },
	[RC_MOUNT] = { .on_thread = files_mount },
	[RC_RESTART] = { .instant = run_restart },
	[RC_RESTORECON] = { .on_thread = files_restorecon },
	[RC_RESTORECON_RECURSIVE] = { .on_thread = files_restorecon_recursive },
	[RC_RM] = { .on_thread = files_rm },
	[RC_RMDIR] = { .on_thread = files_rmdir },
	[RC_SETPROP] = { .instant = run_setprop },
	[RC_START] = { .instant = run_start },
	[RC_STOP] = { .instant = run_stop },
	[RC_SYMLINK] = { .on_thread = files_symlink },
	[RC_TRIGGER] = { .instant = run_trigger },
	[RC_UMOUNT] = { .on_thread = files_umount },
	[RC_WAIT] = { .on_thread = files_wait },
	[RC_WAIT_FOR_PROP] = { .holding = command_wait_for_prop },
	[RC_WRITE] = { .on_thread = files_write },
};

void commands_run(struct runner *runner)
{
	enum rc_op op = runner_command(runner)->op;

	if (commands[op].instant)
		runner_done(runner, commands[op].instant(runner, command_operands(runner)));
	else if (commands[op].holding)
		commands[op].holding(runner, command_operands(runner));
	else
		command_on_thread(runner, commands[op].on_thread);
}

void commands_log_fault(const struct rc_command *command, const char *fault)
{
	struct diag diag = { .report = diag_to_log };
	struct buffer text = {};

	rc_format_command(&text, command);
	diag_error(&diag, command->place, "%s: %s", text.data, fault);
	buffer_free(&text);
}
