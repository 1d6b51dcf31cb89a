// SPDX-License-Identifier: MIT
#include "propd/actions/power.h"

#include <common/syntax.h>

#include "parse/rc/match.h"
#include "propd/actions/runner.h"
#include "propd/core/log.h"

#define REQUESTS_MAX 8

static struct {
	const struct rc_script *script;
	struct strings requests; /* the first is being served */
	struct rc_positions actions;
	size_t next_action;
	struct runner runner;
} power;

static void match_request(void)
{
	power.runner.powerctl = power.requests.items[0];
	power.actions.count = 0;
	power.next_action = 0;
	rc_match_set(power.script, SYSPROPS_POWERCTL, power.runner.powerctl, propd_lookup, NULL,
		     &power.actions);
	if (!power.actions.count)
		log_warning("no rc action answers this " SYSPROPS_POWERCTL "; see propd.rc(5)");
}

static void advance(struct runner *runner)
{
	size_t position;

	while (power.next_action == power.actions.count) {
		strings_drop_first(&power.requests);
		if (!power.requests.count)
			return;
		match_request();
	}
	position = power.actions.items[power.next_action++];
	runner_start(runner, &power.script->actions.items[position].commands, 0);
}

void power_request(const struct sysprops_event *event)
{
	bool full = power.requests.count == REQUESTS_MAX;

	log_info(SYSPROPS_POWERCTL ": %s requested by pid %u, uid %u%s",
		 rc_power_verb(event->value) ?: "an unknown command", event->pid, event->uid,
		 full ? "; dropped, because earlier requests are unfinished" : "");
	if (full)
		return;
	strings_add(&power.requests, event->value);
	if (power.requests.count == 1) {
		match_request();
		advance(&power.runner);
	}
}

void power_report(struct buffer *report)
{
	runner_report(&power.runner, SYSPROPS_POWERCTL, report);
}

void power_start(const struct rc_script *script)
{
	power.script = script;
	power.runner.finished = advance;
}
