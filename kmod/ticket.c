// SPDX-License-Identifier: GPL-2.0
/* The only place where a caller sleeps for the daemon. */

#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "store.h"

/* Not accounted, or the caller's cgroup could put it to sleep with the store locked. */
struct sysprops_ticket *sysprops_ticket_new(void)
{
	struct sysprops_ticket *ticket = kzalloc(sizeof(*ticket), GFP_KERNEL);

	if (ticket)
		ticket->task = current;
	return ticket;
}

void sysprops_ticket_finish(struct sysprops_ticket *ticket, int result, const char *text)
{
	ticket->result = result;
	strscpy(ticket->reply.text, text, sizeof(ticket->reply.text));
	WRITE_ONCE(ticket->done, true);
	wake_up_process(ticket->task);
}

/* The work cannot be taken back, so the call is not restartable: only a fatal signal ends it. */
int sysprops_ticket_await(struct sysprops_store *store, struct sysprops_ticket *ticket,
			  u32 timeout_ms)
{
	long left = msecs_to_jiffies(timeout_ms ?: SYSPROPS_DEFAULT_TIMEOUT_MS);

	for (;;) {
		set_current_state(SYSPROPS_KILLABLE);
		if (READ_ONCE(ticket->done) || !left || fatal_signal_pending(current))
			break;
		left = sysprops_schedule_timeout(left);
	}
	__set_current_state(TASK_RUNNING);

	mutex_lock(&store->lock);
	if (!ticket->done)
		ticket->abandon(store, ticket, SYSPROPS_E_TIMEOUT);
	mutex_unlock(&store->lock);
	return ticket->result;
}
