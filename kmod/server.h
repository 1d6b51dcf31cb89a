/* SPDX-License-Identifier: GPL-2.0 */
/* Requests, already judged, on their way to the daemon. The store's lock covers all of it. */
#ifndef _SYSPROPS_SERVER_H
#define _SYSPROPS_SERVER_H

#include "stream.h"
#include "ticket.h"

struct sysprops_server {
	struct sysprops_stream *stream; /* the daemon's, or NULL */
	struct list_head requests; /* oldest first */
	/* Read, but kept until the next read() in case the daemon dies. Nobody awaits them. */
	struct list_head handed;
	u32 count;
	u64 last_number;
};

void sysprops_server_init(struct sysprops_server *server);
void sysprops_server_destroy(struct sysprops_store *store);

/* Takes the lock. Copies @event and numbers it. With no @ticket, nobody awaits an answer. */
int sysprops_server_submit(struct sysprops_store *store, const struct sysprops_event *event,
			   struct sysprops_ticket *ticket);

int sysprops_server_attach(struct sysprops_stream *stream);
void sysprops_server_answer(struct sysprops_store *store, u64 number, int error, const char *text);

#endif /* _SYSPROPS_SERVER_H */
