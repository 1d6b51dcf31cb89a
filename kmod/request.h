/* SPDX-License-Identifier: GPL-2.0 */
/* Judges what is asked of the daemon, and passes it on. */
#ifndef _SYSPROPS_REQUEST_H
#define _SYSPROPS_REQUEST_H

#include "text.h"

struct pid;
struct sysprops_rules;
struct sysprops_store;
struct sysprops_ticket;

/*
 * Both are called without the lock. If the daemon has work to do first, they
 * return 0 and a ticket, which the caller awaits and frees.
 */

/* A set of ctl.* or sys.powerctl. */
int sysprops_send_message(struct sysprops_store *store, const struct sysprops_rules *rules,
			  struct sysprops_text name, struct sysprops_text value, struct pid *pid,
			  struct sysprops_ticket **ticket);
/* @name is legal, or empty where the request needs none. For a command it is any text. */
int sysprops_request(struct sysprops_store *store, enum sysprops_request_type type,
		     struct sysprops_text name, struct sysprops_ticket **ticket);

#endif /* _SYSPROPS_REQUEST_H */
