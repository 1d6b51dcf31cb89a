// SPDX-License-Identifier: MIT
/* Commands that wait for something other than a process. */
#include <common/syntax.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "propd/actions/commands.h"
#include "propd/core/path.h"
#include "propd/persist/persist.h"

TAILQ_HEAD(runners, runner);

static struct runners property_waiters = TAILQ_HEAD_INITIALIZER(property_waiters);
/* The first one's load is under way. */
static struct runners loaders = TAILQ_HEAD_INITIALIZER(loaders);

static bool has_value(char *const *args)
{
	return !strcmp(propd_lookup(NULL, args[0]) ?: "", args[1]);
}

void command_wait_for_prop(struct runner *runner, char *const *args)
{
	int error = sysprops_check_name(args[0], strlen(args[0]));

	sysprops_serial(NULL, &runner->property_serial);
	if (error || has_value(args))
		runner_done(runner, error ? sysprops_strerror(error) : NULL);
	else
		TAILQ_INSERT_TAIL(&property_waiters, runner, link);
}

static bool ends_wait(const struct runner *runner, const struct sysprops_event *event)
{
	char *const *args = command_operands(runner);

	if (!event)
		return has_value(args);
	return event->serial > runner->property_serial && !strcmp(event->name, args[0]) &&
	       !strcmp(event->value, args[1]);
}

void commands_see_change(const struct sysprops_event *event)
{
	struct runner *next;

	for (struct runner *runner = TAILQ_FIRST(&property_waiters); runner; runner = next) {
		next = TAILQ_NEXT(runner, link);
		if (ends_wait(runner, event)) {
			TAILQ_REMOVE(&property_waiters, runner, link);
			runner_done(runner, NULL);
		}
	}
}

static void on_loaded(void *cookie)
{
	struct runner *runner = cookie;

	TAILQ_REMOVE(&loaders, runner, link);
	if (!TAILQ_EMPTY(&loaders))
		persist_load(on_loaded, TAILQ_FIRST(&loaders));
	runner_done(runner, NULL);
}

void command_load_persist_props(struct runner *runner, char *const *args)
{
	(void)args;
	if (TAILQ_EMPTY(&loaders))
		persist_load(on_loaded, runner);
	TAILQ_INSERT_TAIL(&loaders, runner, link);
}

static void *work(void *cookie)
{
	struct runner *runner = cookie;

	runner->worker.fault = runner->worker.work(command_operands(runner));
	eventfd_write(runner->worker.done.fd, 1);
	return NULL;
}

static void end_work(struct runner *runner, const char *fault)
{
	loop_remove(&runner->worker.done);
	close(runner->worker.done.fd);
	runner_done(runner, fault);
}

static void on_worked(struct loop_source *source, uint32_t events)
{
	struct runner *runner = container_of(source, struct runner, worker.done);

	(void)events;
	pthread_join(runner->worker.thread, NULL);
	end_work(runner, runner->worker.fault);
}

void command_on_thread(struct runner *runner, file_command_fn *command)
{
	int error;

	runner->worker.work = command;
	runner->worker.done = (struct loop_source){ eventfd(0, EFD_CLOEXEC), on_worked };
	if (runner->worker.done.fd < 0) {
		runner_done(runner, fault_of(-1));
		return;
	}
	error = -loop_add(&runner->worker.done, EPOLLIN);
	error = error ?: pthread_create(&runner->worker.thread, NULL, work, runner);
	if (error)
		end_work(runner, strerror(error));
}
