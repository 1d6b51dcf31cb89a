// SPDX-License-Identifier: MIT
#include "propd/actions/actions.h"

#include "parse/rc/match.h"
#include "propd/actions/commands.h"
#include "propd/actions/power.h"
#include "propd/actions/queue.h"
#include "propd/actions/triggers.h"
#include "propd/core/asks.h"
#include "propd/core/log.h"
#include "propd/core/record.h"
#include "propd/core/refused.h"
#include "propd/core/events.h"

#define SETTLE_MS 2000

static const struct propd *propd;

static void on_settle_timeout(struct loop_timer *timer)
{
	(void)timer;
}

/*
 * Whoever waits for propd to be ready expects the boot's actions to have run. But one that holds
 * the queue may itself be waiting for that, so this stops at the first.
 */
static void settle(void)
{
	struct loop_timer timeout = { .expired = on_settle_timeout };

	loop_timer_start(&timeout, SETTLE_MS);
	while (queue_is_working() && loop_timer_is_running(&timeout) && loop_turn())
		continue;
	loop_timer_stop(&timeout);
	record_commit();
}

const char *actions_advise(void)
{
	struct script *script = script_read(&propd->config, &(struct diag){});
	bool differs = script_differs(script);

	script_release(script);
	return differs ? "the rc files have changed; 'propctl reload --rc' applies them" : NULL;
}

int actions_load(const struct propd *shared)
{
	struct diag diag = refused_begin("rc");

	propd = shared;
	script_install(script_read(&propd->config, &diag));
	runner_add_commands(action_commands);
	queue_open(propd->config.dialect, triggers_boot_on);
	return triggers_start(propd->config.dialect);
}

static void keep_errors(void *errors, enum diag_level level, const char *message)
{
	diag_to_log(NULL, level, message);
	if (level == DIAG_ERROR)
		buffer_printf(errors, "%s\n", message);
}

void actions_ask_reload(uint64_t serial, const char *argument)
{
	struct buffer text = {};
	struct diag diag = { .report = keep_errors, .cookie = &text };
	struct script *script = script_read(&propd->config, &diag), *old;

	(void)argument;
	if (diag.errors) {
		buffer_add_string(&text, "the old rc files stay in force");
		script_release(script);
	} else {
		triggers_settle();
		record_commit();
		old = script_hold(NULL);
		script_install(script);
		refused_begin("rc");
		queue_reload();
		if (triggers_start(propd->config.dialect))
			loop_quit(EXIT_FAILURE);
		if (propd->on_script)
			propd->on_script(propd, &text);
		script_release(old);
		record_commit();
		log_info("the rc files are reloaded");
	}
	asks_answer(serial, diag.errors ? SYSPROPS_E_FAILED : 0, &text);
	propd_release_memory();
}

void actions_ask_fire(uint64_t serial, const char *event)
{
	const char *fault = rc_check_event(event);

	if (!fault && !rc_actions_on_event(script_rc(), event)->count)
		fault = "no action has this event";
	if (!fault) {
		feeds_catch_up();
		triggers_fire(event, 0);
		record_commit();
	}
	events_answer(serial, fault ? SYSPROPS_E_FAILED : 0, fault);
}

int actions_start(const struct propd *shared)
{
	(void)shared;
	power_start();
	queue_start();
	settle();
	return 0;
}

void actions_stop(void)
{
	triggers_settle();
	runners_stop();
}

void actions_report(struct buffer *report)
{
	runners_report(report);
	queue_report(report);
}
