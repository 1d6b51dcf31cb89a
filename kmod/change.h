/* SPDX-License-Identifier: GPL-2.0 */
/* Judges sets, deletes and comparisons, and has them carried out. */
#ifndef _SYSPROPS_CHANGE_H
#define _SYSPROPS_CHANGE_H

#include "saver.h"
#include "table.h"

#define SYSPROPS_CHANGE_ORIGINS \
	(SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED | SYSPROPS_CHANGE_RESET)
#define SYSPROPS_CHANGE_CONDITIONS (SYSPROPS_CHANGE_IF_EQUAL | SYSPROPS_CHANGE_IF_UNSET)

/*
 * The caller fills @flags, @expected, @note and the name and value in @edit, and
 * zeroes the rest. The flags make sense together and the caller may use them. A
 * value that is too long to be legal has a length but no data.
 */
struct sysprops_change {
	u32 flags; /* a delete has SYSPROPS_CHANGE_DELETE, whichever ioctl brought it */
	bool for_disk;
	bool watched;
	bool overrides_ro;
	struct sysprops_edit edit;
	struct sysprops_text expected;
	struct sysprops_text note;
	struct sysprops_name_rules rules;
	/* For a comparison: who may read the value, and whether the caller is among them. */
	struct sysprops_audience compared;
	int read_result;
	char *new_note;
	struct sysprops_save save;
};

/* Changes that are made together or not at all. A single set is a transaction of one. */
struct sysprops_transaction {
	struct sysprops_change *changes; /* with space for one more, for net.change */
	u32 count;
	bool atomic; /* it came by SYSPROPS_IOC_TRANSACT */
	bool may_wait; /* false in a batch */
	struct pid *pid; /* whose credentials the current task has */

	/* Results */
	u32 failed; /* the change that was refused, or @count if it was none in particular */
	const char *reason; /* NULL, or what the errno does not say */
	struct sysprops_ticket *ticket; /* if the daemon has work to do; to await and free */

	/* Private */
	bool watches_unjudged; /* there was no memory to ask SELinux about them */
	bool wants_upkeep;
	u32 watch_rounds;
	u64 serial; /* of the table, when the names were looked up */
	struct sysprops_rules *rules;
	struct sysprops_stock stock;
};

static inline bool sysprops_change_sets(const struct sysprops_change *change)
{
	return !(change->flags & (SYSPROPS_CHANGE_DELETE | SYSPROPS_CHANGE_COMPARE));
}

static inline enum sysprops_origin sysprops_change_origin(const struct sysprops_change *change)
{
	if (!(change->flags & SYSPROPS_CHANGE_ORIGINS))
		return SYSPROPS_ORIGIN_SET;
	return change->flags & SYSPROPS_CHANGE_SAVED ? SYSPROPS_ORIGIN_SAVED :
						       SYSPROPS_ORIGIN_DEFAULT;
}

/* Called without the lock. On failure nothing has changed. */
int sysprops_transact(struct sysprops_store *store, struct sysprops_transaction *transaction);

/* Counts, audits and traces a refusal. */
void sysprops_note_refusal(struct sysprops_store *store, struct sysprops_text name, u32 value_len,
			   struct pid *pid, int err);

#endif /* _SYSPROPS_CHANGE_H */
