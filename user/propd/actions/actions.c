// SPDX-License-Identifier: MIT
#include "propd/actions/actions.h"

#include "propd/actions/commands.h"
#include "propd/actions/environment.h"
#include "propd/actions/power.h"
#include "propd/actions/queue.h"
#include "propd/actions/triggers.h"
#include "propd/boot/reload.h"
#include "propd/core/record.h"

#define SETTLE_MS 2000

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

int actions_load(const struct propd *propd)
{
	script_load(&propd->config);
	environment_start();
	runner_add_commands(action_commands);
	reload_on_reopening(commands_load_saved);
	queue_open(propd->config.dialect, triggers_boot_on);
	return triggers_start(propd->config.dialect);
}

int actions_start(const struct propd *propd)
{
	(void)propd;
	power_start();
	queue_start();
	settle();
	return 0;
}

void actions_stop(void)
{
	feeds_catch_up();
	runners_stop();
}

void actions_report(struct buffer *report)
{
	runners_report(report);
	queue_report(report);
}
