/* SPDX-License-Identifier: GPL-2.0 */
/* One store, with all of its state. */
#ifndef _SYSPROPS_STORE_H
#define _SYSPROPS_STORE_H

#include "compat.h"
#include "quota.h"
#include "rules.h"
#include "saver.h"
#include "server.h"
#include "table.h"
#include "wait.h"
#include "watch.h"

/*
 * Locks nest as store->lock or mmap_lock, then area.lock, then a probe's lock.
 * User memory is never touched under any of ours: a fault there can stall for ever.
 */
struct sysprops_store {
	struct mutex lock; /* covers all below, but for what the area guards itself */
	struct sysprops_rules *rules;
	u32 rules_loads;
	u64 refusals;
	u64 id;
	size_t note_bytes;
	struct sysprops_area area;
	struct sysprops_quota quota;
	struct sysprops_saver saver;
	struct sysprops_server server;
	struct sysprops_table table;
	struct sysprops_waiters waiters;
	struct sysprops_watches watches;
};

static inline int sysprops_store_lock(struct sysprops_store *store)
{
	return mutex_lock_killable(&store->lock);
}

static inline void sysprops_store_unlock(struct sysprops_store *store)
{
	mutex_unlock(&store->lock);
}

static inline size_t sysprops_memory_max(void)
{
	return (size_t)sysprops_limits.max_memory_kib * SZ_1K;
}

/* For work on disk that changes no value, yet needs a serial to be told by. */
static inline void sysprops_store_skip_serial(struct sysprops_store *store,
					      struct sysprops_text name)
{
	sysprops_table_next_serial(&store->table);
	sysprops_waiters_wake(&store->waiters, name);
}

struct sysprops_store *sysprops_store_new(void);
void sysprops_store_free(struct sysprops_store *store);

/* These take the lock. */
void sysprops_store_policy_changed(struct sysprops_store *store);
int sysprops_store_load_rules(struct sysprops_store *store, struct sysprops_rules_source *source);
int sysprops_store_attach(struct sysprops_stream *stream, enum sysprops_role role);
int sysprops_store_answer(struct sysprops_stream *stream, struct sysprops_text name, u64 serial,
			  int error, const char *text);

#endif /* _SYSPROPS_STORE_H */
