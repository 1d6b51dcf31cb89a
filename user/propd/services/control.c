// SPDX-License-Identifier: MIT
#include "propd/services/control.h"

#include <string.h>

#include "propd/actions/cause.h"
#include "propd/actions/script.h"
#include "propd/actions/trace.h"
#include "propd/core/events.h"
#include "propd/core/record.h"
#include "propd/services/services.h"

#define NO_SERVICE "there is no such service"

/*
 * The module forgets a caller who gives up, but we hear nothing of that, so a service that will not
 * die could otherwise gather them without end. Each verb of each service has its own count, so that
 * those who wait for a start that hangs do not keep out the stop that would end it. Root is counted
 * apart, so that users cannot keep it out.
 */
#define CALLERS_MAX 64

struct caller {
	struct waiter waiter;
	uint64_t serial;
	unsigned int *count;
	char *fault;
};

static const char *const ctl_names[] = {
	[VERB_START] = "ctl.start",
	[VERB_STOP] = "ctl.stop",
	[VERB_RESTART] = "ctl.restart",
};

struct caller_counts {
	unsigned int root[ARRAY_SIZE(ctl_names)];
	unsigned int users[ARRAY_SIZE(ctl_names)];
};

static struct {
	struct map counts_by_service;
	const struct delegate *delegate;
} control;

void control_delegate(const struct delegate *delegate)
{
	control.delegate = delegate;
}

static bool is_delegated(const char *name)
{
	return control.delegate && map_get(control.delegate->names, name);
}

/* Returns NULL; or a cause, having forgotten the waiter. Other failures are logged. */
static const char *give(const char *name, const struct order *order)
{
	struct service *service = services_find(name);

	if (is_delegated(name))
		control.delegate->order(name, order);
	else if (service)
		service_order(service, order);
	else
		return NO_SERVICE;
	return NULL;
}

static void send_answer(void *cookie)
{
	struct caller *caller = cookie;

	events_answer(caller->serial, caller->fault ? SYSPROPS_E_FAILED : 0, caller->fault);
	--*caller->count;
	free(caller->fault);
	free(caller);
}

static void answer(struct waiter *waiter, const char *fault)
{
	struct caller *caller = container_of(waiter, struct caller, waiter);

	caller->fault = fault ? xstrdup(fault) : NULL;
	record_then(send_answer, caller);
}

static void serve(const struct sysprops_event *event, const char *name, struct order *order)
{
	struct map_entry *entry = map_entry(&control.counts_by_service, name);
	struct caller_counts *counts = entry->value ?: xcalloc(1, sizeof(*counts));
	unsigned int *count = event->uid ? &counts->users[order->verb] : &counts->root[order->verb];
	struct caller *caller;

	entry->value = counts;
	if (*count >= CALLERS_MAX) {
		events_answer(event->serial, SYSPROPS_E_BACKLOG, NULL);
		return;
	}
	++*count;
	caller = xcalloc(1, sizeof(*caller));
	*caller = (struct caller){ { .done = answer }, event->serial, count, NULL };
	order->waiter = &caller->waiter;
	trace("request %s %s, by uid %u, pid %u", event->name, name, event->uid, event->pid);
	order->depth = cause_of_request(event);
	feeds_catch_up();
	give(name, order);
}

void control_serve(const struct sysprops_event *event)
{
	const char *colon = strchrnul(event->value, ':');
	char *name = xstrndup(event->value, colon - event->value);
	struct order order = { .arguments = *colon ? colon + 1 : NULL };

	while (order.verb < ARRAY_SIZE(ctl_names) &&
	       strcmp(event->name, ctl_names[order.verb]) != 0)
		order.verb++;
	if (order.verb == ARRAY_SIZE(ctl_names))
		events_answer(event->serial, SYSPROPS_E_NO_VERB, NULL);
	else if (!services_find(name) && !is_delegated(name))
		events_answer(event->serial, SYSPROPS_E_NO_SERVICE, NULL);
	else if (is_delegated(name) && control.delegate->fault())
		events_answer(event->serial, SYSPROPS_E_FAILED, control.delegate->fault());
	else
		serve(event, name, &order);
	free(name);
}

static const char *run_order(const struct runner *runner, char *const *args)
{
	static const enum verb verbs[RC_OP_COUNT] = {
		[RC_CLASS_RESET] = VERB_STOP,
		[RC_CLASS_RESTART] = VERB_RESTART,
		[RC_CLASS_START] = VERB_START_IF_ENABLED,
		[RC_CLASS_STOP] = VERB_STOP,
		[RC_ENABLE] = VERB_ENABLE,
		[RC_RESTART] = VERB_RESTART,
		[RC_START] = VERB_START,
		[RC_STOP] = VERB_STOP,
	};
	const struct rc_command *command = runner_command(runner);
	struct order order = { verbs[command->op], .paced = runner->is_onrestart,
			       .depth = runner->depth };
	bool known = false;

	order.reset = command->op == RC_CLASS_RESET;
	if (command->operands > 1)
		order.verb = command->op == RC_RESTART ? VERB_TRY_RESTART : VERB_RESTART_IF_ENABLED;
	if (command->op < RC_CLASS_RESET || command->op > RC_CLASS_STOP)
		return give(args[0], &order);

	array_for_each(rc, &script_rc()->services) {
		if (strings_has(&(*rc)->classes, args[0]) && !is_delegated((*rc)->name)) {
			give((*rc)->name, &order);
			known = true;
		}
	}
	/* Names that are made of values could otherwise fill the record. */
	if (command->op != RC_CLASS_RESTART && (known || !strchr(command->words.items[1], '$')))
		services_note_class(args[0], command->op == RC_CLASS_START);
	return NULL;
}

static void await(struct runner *runner, enum verb verb,
		  void (*done)(struct waiter *waiter, const char *fault))
{
	struct order order = { verb, .once = true, .depth = runner->depth,
			       .waiter = &runner->waiter };
	const char *fault;

	runner->waiter.done = done;
	fault = give(runner_operands(runner)[0], &order);
	if (fault)
		runner_done(runner, fault);
}

static void on_ended(struct waiter *waiter, const char *fault)
{
	runner_done(container_of(waiter, struct runner, waiter), fault);
}

static void on_started(struct waiter *waiter, const char *fault)
{
	if (fault)
		on_ended(waiter, fault);
	else
		await(container_of(waiter, struct runner, waiter), VERB_AWAIT_EXIT, on_ended);
}

static void exec_start(struct runner *runner, char *const *args)
{
	(void)args;
	await(runner, VERB_START, on_started);
}

static void resume_exec_start(struct runner *runner)
{
	await(runner, VERB_AWAIT_START, on_started);
}

int control_start(const struct propd *propd)
{
	static const struct command commands[RC_OP_COUNT] = {
		[RC_CLASS_RESET] = { .at_once = run_order },
		[RC_CLASS_RESTART] = { .at_once = run_order },
		[RC_CLASS_START] = { .at_once = run_order },
		[RC_CLASS_STOP] = { .at_once = run_order },
		[RC_ENABLE] = { .at_once = run_order },
		[RC_EXEC_START] = { .begin = exec_start, .resume = resume_exec_start },
		[RC_RESTART] = { .at_once = run_order },
		[RC_START] = { .at_once = run_order },
		[RC_STOP] = { .at_once = run_order },
	};

	runner_add_commands(commands);
	services_start(propd);
	return 0;
}
