/* SPDX-License-Identifier: GPL-2.0 */
/* The commonest change: a plain set of a short value that is not saved. */
#ifndef _SYSPROPS_UPDATE_H
#define _SYSPROPS_UPDATE_H

#include "text.h"

struct sysprops_store;

/* Returns -EAGAIN, with nothing changed, if the set has to be made as a transaction. */
int sysprops_update(struct sysprops_store *store, struct sysprops_text name,
		    struct sysprops_text value);

#endif /* _SYSPROPS_UPDATE_H */
