// SPDX-License-Identifier: MIT
#include "propd/services/service.h"

#include "propd/actions/cause.h"
#include "propd/actions/script.h"
#include "propd/core/log.h"
#include "propd/core/record.h"
#include "propd/services/spawn.h"
#include "propd/services/status.h"

#define START_FLAGS (SERVICE_AGAIN | SERVICE_PACED)
/* Even "restart_period 0" must leave the processor to others. */
#define RESTART_PERIOD_MIN_MS 100
#define GENTLE_KILL_MS 200

/* The verbs are events too. */
enum {
	EVENT_EXECUTED = VERB_COUNT, /* or it never will be */
	EVENT_EXITED,
	EVENT_ONRESTART_DONE,
	EVENT_DUE,
	EVENT_OVERDUE,
	EVENT_RESUMED,
	EVENT_COUNT,
};

struct event {
	struct order order;
	const char *fault; /* of the process */
};

typedef void transition_fn(struct service *service, const struct event *event);

static void handle(struct service *service, unsigned int type, const struct event *event);

/* The triggers get the last state first, or after a restart they would see only the next. */
static void happen(struct service *service, unsigned int type, const char *fault)
{
	feeds_catch_up();
	handle(service, type, &(struct event){ .fault = fault });
}

static void enter(struct service *service, enum service_state state)
{
	service->state = state;
	status_publish(service);
}

static bool runs_once(const struct service *service)
{
	return !service->rc || service->rc->oneshot || service->flags & SERVICE_ONCE;
}

static void fail_to_start(struct service *service, const char *fault)
{
	log_error("cannot start %s: %s", service->name, fault);
	record_put(STATUS_EXIT_RECORD, service->name, "%s", fault);
	if (!(service->flags & SERVICE_RETRY))
		service->flags |= SERVICE_ONCE;
	waiters_end(&service->until_started, fault);
}

static void schedule(struct service *service, const struct event *event)
{
	uint64_t now = loop_now_ms();

	(void)event;
	enter(service, service->rc ? SERVICE_RESTARTING : SERVICE_STOPPED);
	if (service->rc)
		loop_timer_start(&service->restart,
				 service->due_ms > now ? service->due_ms - now : 0);
}

static void watch_time(struct service *service)
{
	uint64_t timeout_ms = service->rc ? service->rc->timeout_ms : 0;
	uint64_t spent_ms = loop_now_ms() - service->started_ms;

	if (timeout_ms)
		loop_timer_start(&service->deadline,
				 timeout_ms > spent_ms ? timeout_ms - spent_ms : 0);
}

static void spawn(struct service *service)
{
	char *fault = spawn_service(service);

	loop_timer_stop(&service->restart);
	service->flags &= ~START_FLAGS;
	service->started_ms = loop_now_ms();
	if (!fault) {
		service->starts++;
		watch_time(service);
		service->process.sweep = !runs_once(service);
		cause_note_session(service->process.pid, service->depth);
		enter(service, SERVICE_RUNNING);
		return;
	}

	if (service->flags & SERVICE_RETRY) {
		service->due_ms = service->started_ms + RC_RESTART_PERIOD_MS;
		schedule(service, NULL);
	} else {
		enter(service, service->state == SERVICE_NEW ? SERVICE_NEW : SERVICE_STOPPED);
	}
	fail_to_start(service, fault);
	free(fault);
}

static void begin_stop(struct service *service)
{
	bool gentle = service->rc && service->rc->gentle_kill;
	bool asked_already =
		service->state == SERVICE_STOPPING && loop_timer_is_running(&service->deadline);

	service->process.sweep = true;
	enter(service, SERVICE_STOPPING);
	if (!gentle) {
		process_kill(&service->process);
	} else if (!asked_already) {
		process_terminate(&service->process);
		loop_timer_start(&service->deadline, GENTLE_KILL_MS);
	}
}

static void finish_off(struct service *service, const struct event *event)
{
	(void)event;
	process_kill(&service->process);
}

static void time_out(struct service *service, const struct event *event)
{
	log_warning("%s has run for its timeout_period, and is killed", service->name);
	finish_off(service, event);
}

/* Returns false if the order to start cannot be obeyed. */
static bool accept_start(struct service *service, const struct order *order)
{
	if (!service->rc) {
		waiter_end(order->waiter, "the rc files no longer define it");
		return false;
	}
	service->flags &=
		~(SERVICE_DISABLED | SERVICE_WANTED | SERVICE_ONCE | SERVICE_RETRY | SERVICE_RESET);
	service->flags |= order->once ? SERVICE_ONCE : 0;
	service->depth = order->depth;
	waiters_add(&service->until_started, order->waiter);
	spawn_set_arguments(service, order->arguments);
	return true;
}

static void accept_stop(struct service *service, const struct order *order)
{
	bool disabled = !order->reset || service->flags & SERVICE_DISABLED ||
			(service->rc && service->rc->disabled);

	service->flags = disabled ? SERVICE_DISABLED : SERVICE_RESET;
	service->depth = order->depth;
	spawn_set_arguments(service, NULL);
	waiters_end(&service->until_started, "it was stopped meanwhile");
}

static void start(struct service *service, const struct event *event)
{
	if (accept_start(service, &event->order))
		spawn(service);
}

static void hasten(struct service *service, const struct event *event)
{
	if (accept_start(service, &event->order) && !event->order.paced)
		spawn(service);
}

static void replace(struct service *service, const struct event *event)
{
	if (!accept_start(service, &event->order))
		return;
	service->flags |= event->order.paced ? START_FLAGS : SERVICE_AGAIN;
	begin_stop(service);
}

static void halt(struct service *service, const struct event *event)
{
	loop_timer_stop(&service->restart);
	accept_stop(service, &event->order);
	enter(service, SERVICE_STOPPED);
	waiter_end(event->order.waiter, NULL);
}

static void stop(struct service *service, const struct event *event)
{
	accept_stop(service, &event->order);
	begin_stop(service);
	waiters_add(&service->until_exited, event->order.waiter);
}

static void enable(struct service *service, const struct event *event)
{
	service->flags &= ~SERVICE_DISABLED;
	if (service->flags & SERVICE_WANTED)
		handle(service, VERB_START, event);
}

static void want(struct service *service, const struct event *event)
{
	if (service->flags & SERVICE_DISABLED)
		service->flags |= SERVICE_WANTED;
	else
		handle(service, VERB_START, event);
}

static void renew(struct service *service, const struct event *event)
{
	if (!(service->flags & SERVICE_DISABLED))
		handle(service, VERB_RESTART, event);
}

static void join(struct service *service, const struct event *event)
{
	const struct process *process = &service->process;

	if (process->starting)
		waiters_add(&service->until_started, event->order.waiter);
	else
		waiter_end(event->order.waiter, *process->failure ? process->failure : NULL);
}

static void join_next(struct service *service, const struct event *event)
{
	if (service->flags & SERVICE_AGAIN)
		waiters_add(&service->until_started, event->order.waiter);
	else
		waiter_end(event->order.waiter, NULL);
}

static void outwait(struct service *service, const struct event *event)
{
	waiters_add(&service->until_exited, event->order.waiter);
}

static void executed(struct service *service, const struct event *event)
{
	if (event->fault)
		fail_to_start(service, event->fault);
	else
		waiters_end(&service->until_started, NULL);
}

static void begin_restart(struct service *service, bool crashed)
{
	const struct rc_commands *onrestart = &service->rc->onrestart;
	uint64_t period_ms = service->rc->restart_period_ms;

	if (crashed && period_ms < RC_RESTART_PERIOD_MS)
		period_ms = RC_RESTART_PERIOD_MS;
	if ((service->flags & START_FLAGS) == SERVICE_AGAIN)
		period_ms = 0;
	else if (period_ms < RESTART_PERIOD_MIN_MS)
		period_ms = RESTART_PERIOD_MIN_MS;
	/* A restart that waits its period is no part of a loop. */
	if (period_ms)
		service->depth = 0;

	/* The property follows when the onrestart commands have run. */
	service->due_ms = service->started_ms + period_ms;
	service->state = SERVICE_RESTARTING;
	if (!service->onrestart.commands)
		runner_start(&service->onrestart, onrestart, script_hash_commands(onrestart),
			     service->depth);
}

static void end_run(struct service *service, bool again, const char *fault)
{
	loop_timer_stop(&service->deadline);
	spawn_clean_up(service);
	if (again && service->rc) {
		begin_restart(service, fault);
	} else {
		service->flags |= service->flags & SERVICE_RESET ? 0 : SERVICE_DISABLED;
		enter(service, SERVICE_STOPPED);
	}
}

static void died(struct service *service, const struct event *event)
{
	const char *plain_end =
		service->process.adopted ? "ended; its status is unknown" : "exited with status 0";

	if (event->fault && !*service->process.failure)
		log_warning("%s: %s; see 'propctl logs %s'", service->name, event->fault,
			    service->name);
	record_put(STATUS_EXIT_RECORD, service->name, "%s", event->fault ?: plain_end);
	end_run(service, !runs_once(service), event->fault);
	waiters_end(&service->until_exited, event->fault);
}

static void obeyed(struct service *service, const struct event *event)
{
	record_put(STATUS_EXIT_RECORD, service->name, "stopped on request");
	end_run(service, service->flags & SERVICE_AGAIN, event->fault);
	waiters_end(&service->until_exited, NULL);
}

static void respawn(struct service *service, const struct event *event)
{
	(void)event;
	if (!(service->flags & SERVICE_AGAIN))
		service->flags |= SERVICE_RETRY;
	spawn(service);
}

static void restate(struct service *service, const struct event *event)
{
	(void)event;
	enter(service, service->state);
}

static void take_over(struct service *service, const struct event *event)
{
	service->process.sweep = !runs_once(service);
	enter(service, service->state);
	if (!service->process.pid) {
		service->process.adopted = true;
		record_commit();
		happen(service, EVENT_EXITED, event->fault);
	} else if (service->state == SERVICE_STOPPING) {
		begin_stop(service);
	} else {
		watch_time(service);
	}
}

static void reschedule(struct service *service, const struct event *event)
{
	if (!runner_unfinished(&service->onrestart))
		schedule(service, event);
}

/* An empty cell has nothing to do, and whoever waits for the event is told so. */
/* clang-format off */
static transition_fn *const transitions[EVENT_COUNT][SERVICE_STATE_COUNT] = {
	/*			     NEW      RUNNING    STOPPING   STOPPED  RESTARTING */
	[VERB_START]		 = { start,   join,      replace,   start,   hasten },
	[VERB_STOP]		 = { halt,    stop,      stop,      halt,    halt },
	[VERB_RESTART]		 = { start,   replace,   replace,   start,   hasten },
	[VERB_TRY_RESTART]	 = { NULL,    replace,   NULL,      NULL,    NULL },
	[VERB_RESTART_IF_ENABLED] = { renew,  renew,     renew,     renew,   renew },
	[VERB_ENABLE]		 = { enable,  enable,    enable,    enable,  enable },
	[VERB_START_IF_ENABLED]	 = { want,    want,      want,      want,    want },
	[VERB_AWAIT_START]	 = { NULL,    join,      join_next, NULL,    join_next },
	[VERB_AWAIT_EXIT]	 = { NULL,    outwait,   outwait,   NULL,    NULL },
	[EVENT_EXECUTED]	 = { NULL,    executed,  NULL,      NULL,    NULL },
	[EVENT_EXITED]		 = { NULL,    died,      obeyed,    NULL,    NULL },
	[EVENT_ONRESTART_DONE]	 = { NULL,    NULL,      NULL,      NULL,    schedule },
	[EVENT_DUE]		 = { NULL,    NULL,      NULL,      NULL,    respawn },
	[EVENT_OVERDUE]		 = { NULL,    time_out,  finish_off, NULL,   NULL },
	[EVENT_RESUMED]		 = { restate, take_over, take_over, restate, reschedule },
};
/* clang-format on */

static void handle(struct service *service, unsigned int type, const struct event *event)
{
	transition_fn *transition = transitions[type][service->state];

	if (transition) {
		transition(service, event);
		status_save(service);
	} else {
		waiter_end(event->order.waiter, NULL);
	}
}

void service_order(struct service *service, const struct order *order)
{
	handle(service, order->verb, &(struct event){ .order = *order });
}

static void on_started(struct process *process, const char *fault)
{
	happen(container_of(process, struct service, process), EVENT_EXECUTED, fault);
}

static void on_exited(struct process *process, const char *fault)
{
	happen(container_of(process, struct service, process), EVENT_EXITED, fault);
}

static void on_onrestart_done(struct runner *runner)
{
	happen(container_of(runner, struct service, onrestart), EVENT_ONRESTART_DONE, NULL);
}

static void on_due(struct loop_timer *timer)
{
	happen(container_of(timer, struct service, restart), EVENT_DUE, NULL);
}

static void on_overdue(struct loop_timer *timer)
{
	happen(container_of(timer, struct service, deadline), EVENT_OVERDUE, NULL);
}

const char *service_redefine(struct service *service, const struct rc_service *rc)
{
	const struct rc_service *old = service->rc;
	bool active = service->process.pid || service->state == SERVICE_RESTARTING;
	bool edited = old && (!rc || rc->hash != old->hash);
	/* A task that is under way gets to finish, and is not done twice. */
	bool restarts = edited && rc && service->state == SERVICE_RUNNING && !runs_once(service);

	if (restarts || (edited && !rc))
		spawn_clean_up(service);
	service->rc = rc;
	if (rc && !old && !active) {
		service->flags = rc->disabled ? SERVICE_DISABLED : 0;
		status_save(service);
		return "new";
	}
	if (!edited)
		return NULL;
	if (!rc && active)
		service_order(service, &(struct order){ .verb = VERB_STOP });
	if (!rc)
		return active ? "removed, and stopped" : "removed";

	if (service->state == SERVICE_NEW && rc->disabled != old->disabled) {
		service->flags = rc->disabled ? SERVICE_DISABLED : 0;
		status_save(service);
	}
	if (restarts)
		service_order(service, &(struct order){ .verb = VERB_RESTART });
	return restarts ? "changed, and restarted" : "changed";
}

void service_resume(struct service *service)
{
	handle(service, EVENT_RESUMED, &(struct event){});
}

void service_resume_onrestart(struct service *service)
{
	struct runner *runner = &service->onrestart;
	uint64_t id = runner->commands ? 0 : runner_unfinished(runner);

	if (!id)
		return;
	if (service->rc && id == script_hash_commands(&service->rc->onrestart)) {
		runner_resume(runner, &service->rc->onrestart);
		return;
	}
	log_warning("dropped the rest of the %s, which has been edited", runner->name);
	runner_resume(runner, NULL);
	handle(service, EVENT_ONRESTART_DONE, &(struct event){});
}

struct service *service_new(const struct propd *propd, const char *name,
			    const struct rc_service *rc)
{
	struct service *service = xcalloc(1, sizeof(*service));

	service->name = xstrdup(name);
	service->propd = propd;
	service->rc = rc;
	service->output = -1;
	service->flags = rc && rc->disabled ? SERVICE_DISABLED : 0;
	service->process.started = on_started;
	service->process.exited = on_exited;
	service->onrestart.name = xasprintf("onrestart of %s", name);
	service->onrestart.finished = on_onrestart_done;
	service->onrestart.is_onrestart = true;
	service->restart.expired = on_due;
	service->deadline.expired = on_overdue;
	return service;
}
