// SPDX-License-Identifier: GPL-2.0
/*
 * A set that fits in place has nothing to pay or reserve. It takes the lock twice and is
 * judged in between, as a transaction is, but leaves out all of the bookkeeping.
 */

#include "access.h"
#include "commit.h"
#include "store.h"
#include "trace.h"
#include "update.h"

static __always_inline bool has_side_effects(struct sysprops_text name, u32 rules_flags)
{
	return sysprops_is_persistent(name.data, name.len, rules_flags) ||
	       ((rules_flags & SYSPROPS_RULES_NET_CHANGE) &&
		sysprops_text_starts(name, SYSPROPS_NET_PREFIX));
}

/* An ro.* name never fits in place. */
static __always_inline struct sysprops_prop *
find_updatable(struct sysprops_store *store, struct sysprops_text name, struct sysprops_text value)
{
	struct sysprops_prop *prop;

	if (store->loading || has_side_effects(name, store->rules->flags))
		return NULL;
	prop = sysprops_index_find(&store->table.index, name);
	return prop && !prop->note && sysprops_fits_in_place(prop, value) ? prop : NULL;
}

static __always_inline void set(struct sysprops_store *store, struct sysprops_prop *prop,
				struct sysprops_text value)
{
	sysprops_table_set_in_place(&store->table, prop, value);
	sysprops_table_publish(&store->table);
	sysprops_prop_note_setter(prop, SYSPROPS_ORIGIN_SET, task_tgid(current));
}

static noinline int set_watched(struct sysprops_store *store, struct sysprops_prop *prop,
				struct sysprops_text name, struct sysprops_text value)
{
	struct sysprops_event event = {
		.type = SYSPROPS_EVENT_SET,
		.name = name,
		.value = value,
		.pid = task_tgid(current),
		.uid = current_euid(),
	};
	struct sysprops_audience audience;

	sysprops_rules_audience(store->rules, prop->rules.context, name, value, &audience);
	if (!sysprops_watches_are_judged(store, name, &audience))
		return -EAGAIN;

	set(store, prop, value);
	event.serial = store->table.serial;
	sysprops_watches_notify(store, &event, &audience, event.serial);
	return 0;
}

int sysprops_update(struct sysprops_store *store, struct sysprops_text name,
		    struct sysprops_text value)
{
	struct sysprops_name_rules matched;
	struct sysprops_rules *rules;
	struct sysprops_prop *prop;
	u64 serial;
	int err;

	spin_lock(&store->lock);
	prop = find_updatable(store, name, value);
	if (!prop) {
		spin_unlock(&store->lock);
		return -EAGAIN;
	}
	matched = prop->rules;
	rules = sysprops_rules_get(store->rules);
	serial = store->table.serial;
	spin_unlock(&store->lock);

	err = sysprops_may_set_to(rules, matched, name, value);
	if (unlikely(err)) {
		sysprops_rules_put(rules);
		sysprops_note_refusal(store, name, value.len, task_tgid(current), err);
		return err;
	}

	sysprops_store_lock(store);
	if (unlikely(store->rules != rules || store->loading))
		prop = NULL;
	else if (unlikely(store->table.serial != serial))
		prop = find_updatable(store, name, value);

	if (unlikely(!prop))
		err = -EAGAIN;
	else if (store->watches.count && sysprops_is_watched(store, name))
		err = set_watched(store, prop, name, value);
	else
		set(store, prop, value);
	sysprops_store_unlock(store);
	sysprops_rules_put(rules);
	if (unlikely(err))
		return err;

	sysprops_waiters_wake(&store->waiters, name);
	trace_sysprops_set(name.data, name.len, value.len, 0);
	return 0;
}
