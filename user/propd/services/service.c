// SPDX-License-Identifier: MIT
#include "propd/services/service.h"

#include "propd/actions/chain.h"
#include "propd/core/log.h"

#define START_FLAGS (SERVICE_AGAIN | SERVICE_PACED)
/* Even "restart_period 0" must leave the processor to others. */
#define RESTART_PERIOD_MIN_MS 100

static void enter(struct service *service, enum service_state state)
{
	service->state = state;
	service_save(service);
	service_publish(service);
}

static bool runs_once(const struct service *service)
{
	return !service->rc || service->rc->oneshot || service->flags & SERVICE_ONCE;
}

static void schedule_restart(struct service *service)
{
	uint64_t now = loop_now_ms();

	service_publish(service);
	loop_timer_start(&service->restart, service->due_ms > now ? service->due_ms - now : 0);
}

static void fail_to_start(struct service *service, const char *fault)
{
	log_error("cannot start %s: %s", service->name, fault);
	if (!(service->flags & SERVICE_RETRY))
		service->flags |= SERVICE_ONCE;
	waiters_end(&service->until_started, fault);
}

static void start_now(struct service *service)
{
	char *fault = service_fork(service);

	loop_timer_stop(&service->restart);
	service->flags &= ~START_FLAGS;
	service->started_ms = loop_now_ms();
	if (!fault) {
		service->process.sweep = !runs_once(service);
		chain_note_process();
		enter(service, SERVICE_RUNNING);
		return;
	}

	if (service->flags & SERVICE_RETRY) {
		service->due_ms = service->started_ms + RC_RESTART_PERIOD_MS;
		schedule_restart(service);
	} else {
		enter(service, service->state == SERVICE_NEW ? SERVICE_NEW : SERVICE_STOPPED);
	}
	fail_to_start(service, fault);
	free(fault);
}

static void on_restart_due(struct loop_timer *timer)
{
	struct service *service = container_of(timer, struct service, restart);

	if (!(service->flags & SERVICE_AGAIN))
		service->flags |= SERVICE_RETRY;
	start_now(service);
}

static void on_onrestart_finished(struct runner *runner)
{
	struct service *service = container_of(runner, struct service, onrestart);

	if (service->state == SERVICE_RESTARTING)
		schedule_restart(service);
}

static void on_started(struct process *process, const char *fault)
{
	struct service *service = container_of(process, struct service, process);

	/* A stop has dealt with those who waited for this run; the rest wait for the next. */
	if (service->state != SERVICE_RUNNING)
		return;
	if (fault)
		fail_to_start(service, fault);
	else
		waiters_end(&service->until_started, NULL);
}

static void begin_restart(struct service *service, bool crashed)
{
	uint64_t period_ms = service->rc->restart_period_ms;

	if (crashed && period_ms < RC_RESTART_PERIOD_MS)
		period_ms = RC_RESTART_PERIOD_MS;
	if ((service->flags & START_FLAGS) == SERVICE_AGAIN)
		period_ms = 0;
	else if (period_ms < RESTART_PERIOD_MIN_MS)
		period_ms = RESTART_PERIOD_MIN_MS;

	/* The property follows when the onrestart commands have run. */
	service->due_ms = service->started_ms + period_ms;
	service->state = SERVICE_RESTARTING;
	service_save(service);
	if (!service->onrestart.commands)
		runner_start(&service->onrestart, &service->rc->onrestart, 0);
}

static void on_exited(struct process *process, const char *fault)
{
	struct service *service = container_of(process, struct service, process);
	bool ordered = service->state == SERVICE_STOPPING;

	if (fault && !ordered && !*process->failure)
		log_warning("%s: %s", service->name, fault);
	service_remove_sockets(service);
	if (service->rc && (ordered ? service->flags & SERVICE_AGAIN : !runs_once(service))) {
		begin_restart(service, fault);
	} else {
		service->flags |= SERVICE_DISABLED;
		enter(service, SERVICE_STOPPED);
	}
	waiters_end(&service->until_exited, ordered ? NULL : fault);
}

static void begin_stop(struct service *service)
{
	service->process.sweep = true;
	enter(service, SERVICE_STOPPING);
	process_kill(&service->process);
}

static void start_or_restart(struct service *service, const struct order *order)
{
	if (!service->rc) {
		waiter_end(order->waiter, "the rc files no longer define it");
		return;
	}
	service->flags &= ~(SERVICE_DISABLED | SERVICE_WANTED | SERVICE_ONCE | SERVICE_RETRY);
	service->flags |= order->verb == VERB_START_ONCE ? SERVICE_ONCE : 0;
	waiters_add(&service->until_started, order->waiter);
	free(service->arguments);
	service->arguments = order->arguments ? xstrdup(order->arguments) : NULL;

	if (service->process.pid) {
		service->flags |= order->paced ? START_FLAGS : SERVICE_AGAIN;
		begin_stop(service);
	} else if (service->state != SERVICE_RESTARTING || !order->paced) {
		start_now(service);
	}
}

static void start(struct service *service, const struct order *order)
{
	if (service->state != SERVICE_RUNNING)
		start_or_restart(service, order);
	else if (service->process.starting)
		waiters_add(&service->until_started, order->waiter);
	else
		waiter_end(order->waiter,
			   *service->process.failure ? service->process.failure : NULL);
}

static void try_restart(struct service *service, const struct order *order)
{
	if (service->state == SERVICE_RUNNING)
		start_or_restart(service, order);
}

static void await_exit(struct service *service, const struct order *order)
{
	if (service->process.pid)
		waiters_add(&service->until_exited, order->waiter);
	else
		waiter_end(order->waiter, NULL);
}

static void stop(struct service *service, const struct order *order)
{
	service->flags = SERVICE_DISABLED;
	loop_timer_stop(&service->restart);
	free(service->arguments);
	service->arguments = NULL;
	if (service->process.pid)
		begin_stop(service);
	else
		enter(service, SERVICE_STOPPED);
	waiters_end(&service->until_started, "it was stopped meanwhile");
	await_exit(service, order);
}

static void start_if_enabled(struct service *service, const struct order *order)
{
	if (!(service->flags & SERVICE_DISABLED)) {
		start(service, order);
		return;
	}
	service->flags |= SERVICE_WANTED;
	service_save(service);
}

static void enable(struct service *service, const struct order *order)
{
	service->flags &= ~SERVICE_DISABLED;
	if (service->flags & SERVICE_WANTED)
		start(service, order);
	else
		service_save(service);
}

static void (*const verbs[VERB_COUNT])(struct service *service, const struct order *order) = {
	[VERB_START] = start,
	[VERB_STOP] = stop,
	[VERB_RESTART] = start_or_restart,
	[VERB_TRY_RESTART] = try_restart,
	[VERB_ENABLE] = enable,
	[VERB_START_IF_ENABLED] = start_if_enabled,
	[VERB_START_ONCE] = start,
	[VERB_AWAIT_EXIT] = await_exit,
};

void service_order(struct service *service, const struct order *order)
{
	verbs[order->verb](service, order);
}

void service_resume(struct service *service)
{
	bool had_process = service->state == SERVICE_RUNNING || service->state == SERVICE_STOPPING;

	service->process.sweep = !runs_once(service);
	if (had_process && !service->process.pid)
		on_exited(&service->process, NULL);
	else if (service->state == SERVICE_STOPPING)
		begin_stop(service);
	else if (service->state != SERVICE_RESTARTING)
		enter(service, service->state);
	else if (service->rc)
		schedule_restart(service);
	else
		enter(service, SERVICE_STOPPED);
}

void service_init(struct service *service)
{
	service->process.started = on_started;
	service->process.exited = on_exited;
	service->onrestart.finished = on_onrestart_finished;
	service->onrestart.is_onrestart = true;
	service->restart.expired = on_restart_due;
	if (service->rc && service->rc->disabled)
		service->flags = SERVICE_DISABLED;
}
