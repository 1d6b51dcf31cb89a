// SPDX-License-Identifier: MIT
#include "propd/actions/power.h"

#include <common/types.h>
#include <inttypes.h>
#include <unistd.h>

#include "parse/rc/match.h"
#include "propd/actions/runner.h"
#include "propd/actions/script.h"
#include "propd/actions/trace.h"
#include "propd/core/log.h"
#include "propd/core/record.h"

#define REQUESTS_MAX 8
/* Each unfinished request, numbered in order. The first is being served. */
#define REQUEST_RECORD "power/"
/* The ids of the actions that it has yet to begin. */
#define ACTIONS_RECORD "power-actions"
/* The serial of the last request taken, which the module may hand to the next propd again. */
#define TAKEN_RECORD "power-taken"

static void advance(struct runner *runner);

static struct runner power = { .name = SYSPROPS_POWERCTL, .finished = advance };

static void match_request(const char *value)
{
	struct rc_positions matches = {};
	struct buffer ids = {};

	rc_match_set(script_rc(), SYSPROPS_POWERCTL, value, propd_lookup, NULL, &matches);
	trace("request " SYSPROPS_POWERCTL);
	if (!matches.count)
		log_warning("no rc action answers this " SYSPROPS_POWERCTL "; see propd.rc(5)");
	array_for_each(position, &matches)
		buffer_printf(&ids, " %" PRIu64, script_action(*position)->id);
	record_put(ACTIONS_RECORD, "", "%s", buffer_string(&ids));
	buffer_free(&ids);
	free(matches.items);
}

static const struct action *find_action(uint64_t id)
{
	const struct action *action = script_find(id);

	if (id && !action)
		log_warning(SYSPROPS_POWERCTL
			    ": dropped an action that the rc files no longer have");
	return action;
}

/* Returns NULL once the request has no more. */
static const struct action *take_action(void)
{
	const struct action *action = NULL;
	const char *ids;

	while (!action && *(ids = record_get(ACTIONS_RECORD, ""))) {
		char *rest;

		action = find_action(strtoull(ids, &rest, 10));
		record_put(ACTIONS_RECORD, "", "%s", rest == ids ? "" : rest);
	}
	return action;
}

static void advance(struct runner *runner)
{
	struct strings requests = {};

	record_list(REQUEST_RECORD, &requests);
	array_for_each(request, &requests) {
		const struct action *action = find_action(runner_unfinished(runner));

		runner->powerctl = record_get(REQUEST_RECORD, *request);
		runner->flush_due = true;
		runner_resume(runner, action ? &action->rc->commands : NULL);
		if (action)
			break;
		if (!record_get(ACTIONS_RECORD, ""))
			match_request(runner->powerctl);
		action = take_action();
		if (action) {
			runner_start(runner, &action->rc->commands, action->id, 1);
			break;
		}
		record_remove(ACTIONS_RECORD, "");
		record_remove(REQUEST_RECORD, *request);
	}
	strings_free(&requests);
}

static void add_request(const char *value, uint32_t pid, uint32_t uid)
{
	struct strings requests = {};
	uint64_t last = 0;
	char *key;

	record_list(REQUEST_RECORD, &requests);
	log_info(SYSPROPS_POWERCTL ": %s requested by pid %u, uid %u%s",
		 rc_power_verb(value) ?: "an unknown command", pid, uid,
		 requests.count < REQUESTS_MAX ?
			 "" :
			 "; dropped, because earlier requests are unfinished");

	if (requests.count)
		last = strtoull(requests.items[requests.count - 1], NULL, 16);
	key = xasprintf("%016" PRIx64, last + 1);
	if (requests.count < REQUESTS_MAX)
		record_put(REQUEST_RECORD, key, "%s", value);
	if (!power.commands)
		advance(&power);
	strings_free(&requests);
	free(key);
}

void power_request(const struct sysprops_event *event)
{
	uint64_t taken;

	if (record_get_numbers(TAKEN_RECORD, "", &taken, 1) && event->serial <= taken)
		return;
	record_put(TAKEN_RECORD, "", "%" PRIu64, event->serial);
	add_request(event->value, event->pid, event->uid);
}

bool power_request_own(const char *value)
{
	struct sysprops_explanation about;
	size_t len = strlen(value);

	if (sysprops_explain(SYSPROPS_POWERCTL, &about, sizeof(about)) || about.set_result ||
	    sysprops_check_value(value, len) ||
	    (*about.type &&
	     !sysprops_is_of_type(value, len, sysprops_parse_type(about.type), about.type)))
		return false;
	add_request(value, getpid(), geteuid());
	return true;
}

void power_start(void)
{
	advance(&power);
}
