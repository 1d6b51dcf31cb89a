// SPDX-License-Identifier: GPL-2.0
/* The only place where a caller sleeps for the daemon. */

#include <linux/sched/jobctl.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "store.h"

/* A cgroup freeze wakes only interruptible sleeps, so a killable one has to look for it. */
#define FREEZE_POLL (HZ / 10)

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
	strscpy(ticket->reply.text, ticket->hides_text ? "" : text, sizeof(ticket->reply.text));
	WRITE_ONCE(ticket->done, true);
	wake_up_process(ticket->task);
}

/* A task is frozen on its way back to userspace. */
static bool freeze_is_pending(void)
{
	return (READ_ONCE(current->jobctl) & JOBCTL_TRAP_FREEZE) && signal_pending(current);
}

/* Returns whether the ticket is done. */
static bool abandon(struct sysprops_store *store, struct sysprops_ticket *ticket, int cause)
{
	bool done;

	sysprops_store_lock(store);
	if (!ticket->done)
		ticket->abandon(store, ticket, cause);
	done = ticket->done;
	sysprops_store_unlock(store);
	return done;
}

/* The work cannot be taken back, so of all signals only a fatal one ends the wait. */
int sysprops_ticket_await(struct sysprops_store *store, struct sysprops_ticket *ticket,
			  u32 timeout_ms)
{
	long left = msecs_to_jiffies(timeout_ms ?: SYSPROPS_DEFAULT_TIMEOUT_MS);

	for (;;) {
		long slice = min_t(long, left, FREEZE_POLL);

		if (freeze_is_pending() && abandon(store, ticket, ERESTARTNOINTR))
			break;
		set_current_state(SYSPROPS_KILLABLE);
		if (READ_ONCE(ticket->done) || !left || fatal_signal_pending(current))
			break;
		left -= slice - sysprops_schedule_timeout(slice);
	}
	__set_current_state(TASK_RUNNING);

	/* Also if it is done: whoever finished it uses it until the lock is free. */
	abandon(store, ticket, SYSPROPS_E_TIMEOUT);
	return ticket->result;
}
