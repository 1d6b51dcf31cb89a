// SPDX-License-Identifier: MIT
#include "propd/boot/relabel.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "parse/props/props.h"
#include "propd/boot/restorecon.h"
#include "propd/core/log.h"
#include "propd/core/process.h"
#include "propd/core/record.h"

#define WAITING_MAX 64
/* There while a tree is unfinished. */
#define RELABEL_RECORD "relabelling"

static struct {
	struct strings waiting;
	struct process child;
	struct loop_timer retry;
} relabel;

static const char *run_child(const void *path)
{
	int error;

	/* The next propd would not know of it, and could start another beside it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	error = restorecon(path, true);
	if (error)
		log_error(PROPS_RESTORECON " failed: %s", strerror(-error));
	else
		log_info(PROPS_RESTORECON " is done");
	_exit(EXIT_SUCCESS);
}

static void start_next(struct loop_timer *retry)
{
	while (!relabel.child.pid && relabel.waiting.count) {
		struct program program = { .run = run_child, .cookie = relabel.waiting.items[0] };
		const char *fault;

		if (!restorecon_before_fork()) {
			loop_timer_start(retry, RESTORECON_RETRY_MS);
			return;
		}
		fault = process_fork(&relabel.child, &program);
		restorecon_after_fork();
		if (fault)
			log_error(PROPS_RESTORECON " failed: %s", fault);
		strings_drop_first(&relabel.waiting);
	}
	if (!relabel.child.pid)
		record_remove(RELABEL_RECORD, "");
}

static void on_exited(struct process *process, const char *fault)
{
	(void)process;
	if (fault)
		log_error(PROPS_RESTORECON " failed: %s", fault);
	start_next(&relabel.retry);
}

void relabel_request(const char *path)
{
	if (strings_has(&relabel.waiting, path))
		return;
	if (*path != '/')
		log_error(PROPS_RESTORECON " needs an absolute path");
	else if (relabel.waiting.count == WAITING_MAX)
		log_error(PROPS_RESTORECON " is ignored, as %d trees are waiting", WAITING_MAX);
	else
		strings_add(&relabel.waiting, path);
	record_put(RELABEL_RECORD, "", "%s", "");
	relabel.child.exited = on_exited;
	relabel.retry.expired = start_next;
	start_next(&relabel.retry);
}

void relabel_start(void)
{
	if (record_get(RELABEL_RECORD, ""))
		log_error(PROPS_RESTORECON " was cut short by a restart of propd; set it again");
	record_remove(RELABEL_RECORD, "");
}

void relabel_report(struct buffer *report)
{
	size_t count = relabel.waiting.count + !!relabel.child.pid;

	if (count)
		buffer_printf(report, "trees to relabel: %zu\n", count);
}
