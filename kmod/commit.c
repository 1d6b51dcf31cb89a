// SPDX-License-Identifier: GPL-2.0
/* Pays for a change, stores it, marks it for the disk and tells those who listen. */

#include <linux/pid.h>
#include <linux/slab.h>
#include <linux/timekeeping.h>

#include "commit.h"
#include "store.h"

static size_t value_cost(u32 len)
{
	return len > SYSPROPS_SHORT_VALUE_MAX ? len : 0;
}

/* The last quarter is kept from users, and the last eighth for updates that do not grow. */
static size_t growth_ceiling(kuid_t payer)
{
	size_t max = sysprops_memory_max();

	return sysprops_is_root(payer) ? max - max / 8 : sysprops_users_share(max);
}

static noinline struct sysprops_prop *add(struct sysprops_store *store,
					  const struct sysprops_change *change)
{
	size_t cost = value_cost(change->value.len);
	size_t limit = sysprops_limits.max_properties;
	kuid_t payer = sysprops_payer();
	struct sysprops_room room = {
		.heap = sysprops_rules_heap(store->rules, change->name, change->value),
		.ceiling = growth_ceiling(payer),
	};
	struct sysprops_prop *prop;
	int err;

	if (store->table.index.live >=
	    (sysprops_is_root(payer) ? limit : sysprops_users_share(limit)))
		return ERR_PTR(-SYSPROPS_E_FULL);

	err = sysprops_charge(&store->quota, payer, SYSPROPS_NAMES, 1);
	if (err)
		return ERR_PTR(err);
	err = sysprops_charge(&store->quota, payer, SYSPROPS_VALUE_BYTES, cost);
	if (err)
		goto refund_name;

	prop = sysprops_table_add(&store->table, change->name, change->value, room);
	err = PTR_ERR_OR_ZERO(prop);
	if (err)
		goto refund_value;
	prop->name_payer = payer;
	prop->value_payer = payer;
	return prop;

refund_value:
	sysprops_refund(&store->quota, payer, SYSPROPS_VALUE_BYTES, cost);
refund_name:
	sysprops_refund(&store->quota, payer, SYSPROPS_NAMES, 1);
	return ERR_PTR(err);
}

/* Whoever makes a value grow pays for all of it. An update that does not is free. */
static int update(struct sysprops_store *store, const struct sysprops_change *change,
		  struct sysprops_prop *prop)
{
	u32 old_len = sysprops_prop_value(prop).len;
	size_t old_cost = value_cost(old_len), cost = value_cost(change->value.len);
	struct sysprops_room room = { .ceiling = sysprops_memory_max() };
	kuid_t payer = prop->value_payer;
	size_t kept;
	int err;

	if (change->value.len > old_len) {
		payer = sysprops_payer();
		room.ceiling = growth_ceiling(payer);
	}
	if (unlikely(sysprops_rules_echoes(store->rules, change->name)))
		room.heap = sysprops_rules_heap(store->rules, change->name, change->value);
	if (likely(!cost && !old_cost))
		return sysprops_table_update(&store->table, prop, change->value, room);

	kept = uid_eq(payer, prop->value_payer) ? min(cost, old_cost) : 0;
	err = sysprops_charge(&store->quota, payer, SYSPROPS_VALUE_BYTES, cost - kept);
	if (err)
		return err;

	err = sysprops_table_update(&store->table, prop, change->value, room);
	if (err) {
		sysprops_refund(&store->quota, payer, SYSPROPS_VALUE_BYTES, cost - kept);
		return err;
	}
	sysprops_refund(&store->quota, prop->value_payer, SYSPROPS_VALUE_BYTES, old_cost - kept);
	prop->value_payer = payer;
	return 0;
}

static void replace_note(struct sysprops_store *store, struct sysprops_prop *prop, char *note)
{
	if (prop->note) {
		store->note_bytes -= strlen(prop->note) + 1;
		kfree(prop->note);
	}
	if (note)
		store->note_bytes += strlen(note) + 1;
	prop->note = note;
}

static __always_inline void announce(struct sysprops_store *store,
				     const struct sysprops_change *change,
				     struct sysprops_match match)
{
	sysprops_waiters_wake(&store->waiters, change->name);

	if (store->watches.count) {
		struct sysprops_event event = {
			.type = change->deleting ? SYSPROPS_EVENT_DELETE : SYSPROPS_EVENT_SET,
			.serial = sysprops_table_serial(&store->table),
			.name = change->name,
			.value = change->value,
			.pid = change->pid,
			.uid = current_euid(),
		};

		sysprops_watch_notify(store, &event, match.context);
	}
}

static int set(struct sysprops_store *store, const struct sysprops_change *change,
	       struct sysprops_prop *prop, struct sysprops_match match)
{
	char *note = NULL;
	int err;

	if (change->note.len) {
		note = kstrdup(change->note.data, GFP_KERNEL);
		if (!note)
			return -ENOMEM;
	}

	if (prop) {
		err = update(store, change, prop);
	} else {
		prop = add(store, change);
		err = PTR_ERR_OR_ZERO(prop);
	}
	if (err) {
		kfree(note);
		return err;
	}

	prop->match = match;
	prop->origin = sysprops_change_origin(change);
	prop->time = ktime_get_real_seconds();
	prop->pid = pid_nr(change->pid);
	prop->uid = current_euid();
	if (unlikely(note || prop->note))
		replace_note(store, prop, note);
	announce(store, change, match);
	return 0;
}

static void unset(struct sysprops_store *store, const struct sysprops_change *change,
		  struct sysprops_prop *prop, struct sysprops_match match)
{
	/* A name may be on disk and nowhere else. */
	if (!prop) {
		sysprops_store_skip_serial(store, change->name);
		return;
	}

	sysprops_refund(&store->quota, prop->name_payer, SYSPROPS_NAMES, 1);
	sysprops_refund(&store->quota, prop->value_payer, SYSPROPS_VALUE_BYTES,
			value_cost(sysprops_prop_value(prop).len));
	replace_note(store, prop, NULL);
	sysprops_table_remove(&store->table, prop);
	announce(store, change, match);
}

static __always_inline int store_change(struct sysprops_store *store,
					const struct sysprops_change *change,
					struct sysprops_prop *prop, struct sysprops_match match)
{
	if (!change->deleting)
		return set(store, change, prop, match);
	unset(store, change, prop, match);
	return 0;
}

/* Also if the value repeats: only the daemon can tell what the disk holds now. */
static noinline int store_for_disk(struct sysprops_store *store,
				   const struct sysprops_change *change, struct sysprops_prop *prop,
				   struct sysprops_match match, struct sysprops_ticket **ticket)
{
	struct sysprops_ticket *claim = NULL;
	struct sysprops_unsaved *unsaved;
	int err;

	if (change->may_wait && !(change->flags & SYSPROPS_CHANGE_NO_SYNC)) {
		claim = sysprops_ticket_new();
		if (!claim)
			return -ENOMEM;
	}

	unsaved = sysprops_saver_prepare(store, change->name, change->deleting);
	err = PTR_ERR_OR_ZERO(unsaved);
	if (err)
		goto free_claim;
	err = store_change(store, change, prop, match);
	if (err) {
		sysprops_saver_cancel(store, unsaved);
		goto free_claim;
	}

	sysprops_saver_commit(store, unsaved, false);
	if (claim)
		sysprops_saver_await(store, unsaved, claim);
	*ticket = claim;
	return 0;

free_claim:
	kfree(claim);
	return err;
}

/* The module's own doing, so it is not judged. If there is no room, the set still stands. */
static noinline void follow_net_change(struct sysprops_store *store,
				       const struct sysprops_change *cause)
{
	struct sysprops_change change = {
		.name = SYSPROPS_TEXT(SYSPROPS_NET_CHANGE),
		.value = cause->name,
		.pid = cause->pid,
	};

	if (!sysprops_text_equal(cause->name, change.name))
		set(store, &change, sysprops_index_find(&store->table.index, change.name),
		    sysprops_rules_match(store->rules, change.name));
}

int sysprops_commit(struct sysprops_store *store, const struct sysprops_change *change,
		    struct sysprops_prop *prop, struct sysprops_match match,
		    struct sysprops_ticket **ticket)
{
	u32 rules_flags = store->rules->flags;
	bool persistent = sysprops_is_persistent(change->name.data, change->name.len, rules_flags);
	int err;

	if (persistent && !(change->flags & (SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED)))
		return store_for_disk(store, change, prop, match, ticket);
	if (change->deleting && !prop)
		return -SYSPROPS_E_UNSET;

	err = store_change(store, change, prop, match);
	if (!err && !change->deleting && (rules_flags & SYSPROPS_RULES_NET_CHANGE) &&
	    sysprops_text_starts(change->name, SYSPROPS_NET_PREFIX))
		follow_net_change(store, change);
	return err;
}
