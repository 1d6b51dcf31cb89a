/* SPDX-License-Identifier: GPL-2.0 */
/* Answers about a name and about the store. Both take the store's lock. */
#ifndef _SYSPROPS_QUERY_H
#define _SYSPROPS_QUERY_H

#include "text.h"

struct sysprops_store;

/* @answer starts out as zeros. */
int sysprops_explain(struct sysprops_store *store, struct sysprops_text name, bool audit_read,
		     struct sysprops_explanation *answer);
void sysprops_status(struct sysprops_store *store, struct sysprops_status_args *status);

#endif /* _SYSPROPS_QUERY_H */
