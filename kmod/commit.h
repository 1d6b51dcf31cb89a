/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out a change that has been allowed. */
#ifndef _SYSPROPS_COMMIT_H
#define _SYSPROPS_COMMIT_H

#include "change.h"
#include "prop.h"

static inline enum sysprops_origin sysprops_change_origin(const struct sysprops_change *change)
{
	if (!(change->flags & SYSPROPS_CHANGE_ORIGINS))
		return SYSPROPS_ORIGIN_SET;
	return change->flags & SYSPROPS_CHANGE_SAVED ? SYSPROPS_ORIGIN_SAVED :
						       SYSPROPS_ORIGIN_DEFAULT;
}

/* The store is locked. @prop is NULL for an unset name. On failure nothing has changed. */
int sysprops_commit(struct sysprops_store *store, const struct sysprops_change *change,
		    struct sysprops_prop *prop, struct sysprops_match match,
		    struct sysprops_ticket **ticket);

#endif /* _SYSPROPS_COMMIT_H */
