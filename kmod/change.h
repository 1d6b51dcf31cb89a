/* SPDX-License-Identifier: GPL-2.0 */
/* Judges sets, deletes and requests, and has them carried out. */
#ifndef _SYSPROPS_CHANGE_H
#define _SYSPROPS_CHANGE_H

#include "text.h"

struct pid;
struct sysprops_store;
struct sysprops_ticket;

#define SYSPROPS_CHANGE_ORIGINS \
	(SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED | SYSPROPS_CHANGE_RESET)
#define SYSPROPS_CHANGE_CONDITIONS (SYSPROPS_CHANGE_IF_EQUAL | SYSPROPS_CHANGE_IF_UNSET)

/* Its flags make sense together and the caller may use them; the rest is yet to be judged. */
struct sysprops_change {
	u32 flags;
	bool deleting;
	bool may_wait; /* false in a batch */
	struct sysprops_text name;
	struct sysprops_text value; /* with no data if it is too long to be legal */
	struct sysprops_text expected;
	struct sysprops_text note;
	struct pid *pid; /* whose credentials the current task has */
};

/*
 * Both take the store's lock. If the daemon has work to do first, they return 0
 * and a ticket, which the caller awaits and frees.
 */
int sysprops_change(struct sysprops_store *store, const struct sysprops_change *change,
		    struct sysprops_ticket **ticket);
int sysprops_request(struct sysprops_store *store, enum sysprops_request_type type,
		     struct sysprops_text name, struct sysprops_ticket **ticket);

#endif /* _SYSPROPS_CHANGE_H */
