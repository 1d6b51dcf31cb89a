/* SPDX-License-Identifier: GPL-2.0 */
/* A caller's claim on the result of work that the daemon has to do. */
#ifndef _SYSPROPS_TICKET_H
#define _SYSPROPS_TICKET_H

#include <linux/list.h>
#include <linux/sysprops.h>

struct sysprops_store;

/* The caller owns it. The store's lock covers it from when it is handed in until it is done. */
struct sysprops_ticket {
	struct task_struct *task;
	bool done;
	int result;
	struct sysprops_reply reply;
	bool hides_text; /* the daemon's words may hold names that the caller may not know */
	/* Ends the wait early with the errno @cause. For ERESTARTNOINTR it may decline. */
	void (*abandon)(struct sysprops_store *store, struct sysprops_ticket *ticket, int cause);
	union {
		struct sysprops_request *request;
		struct {
			struct list_head link;
			struct sysprops_unsaved *only; /* or NULL for every name */
			u64 serial; /* changes up to this one are awaited */
			u32 remaining;
		} save;
	};
};

struct sysprops_ticket *sysprops_ticket_new(void);
void sysprops_ticket_finish(struct sysprops_ticket *ticket, int result, const char *text);

/*
 * Called without the lock. Returns the result, and leaves the ticket for the caller
 * to free. If the task's cgroup is to be frozen, that is -ERESTARTNOINTR, unless the
 * daemon has begun a request, which must not be carried out twice.
 */
int sysprops_ticket_await(struct sysprops_store *store, struct sysprops_ticket *ticket,
			  u32 timeout_ms);

#endif /* _SYSPROPS_TICKET_H */
