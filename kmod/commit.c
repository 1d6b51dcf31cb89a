// SPDX-License-Identifier: GPL-2.0
/*
 * Pays for changes, stores them, marks them for the disk and tells those who listen.
 *
 * A commit is one hold of the lock. It first reserves all that can run out, and
 * gives that back if any of it does. Only then does it change a value.
 */

#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "commit.h"
#include "store.h"

/* Once new watches have made a transaction start again this often, further ones wait for it. */
#define WATCH_ROUNDS 2

/* What a transaction adds to the store and takes from it. */
struct bill {
	kuid_t payer;
	u32 additions;
	u32 removals;
	size_t bytes;
	/* Of the payer's own, what the transaction frees. */
	u32 names_back;
	size_t bytes_back;
};

static size_t value_cost(u32 len)
{
	return len > SYSPROPS_SHORT_VALUE_MAX ? len : 0;
}

static bool adds(const struct sysprops_change *change)
{
	return sysprops_change_sets(change) && !change->edit.prop;
}

static bool removes(const struct sysprops_change *change)
{
	return (change->flags & SYSPROPS_CHANGE_DELETE) && change->edit.prop;
}

/* Whoever makes a value grow pays for all of it. An update that does not is free. */
static bool grows(const struct sysprops_change *change)
{
	const struct sysprops_prop *prop = change->edit.prop;

	return !prop || change->edit.value.len > sysprops_prop_value(prop).len;
}

/* What the payer of the old value gets back. */
static size_t bytes_freed(const struct sysprops_change *change)
{
	size_t old_cost = value_cost(sysprops_prop_value(change->edit.prop).len);

	return grows(change) ? old_cost : old_cost - value_cost(change->edit.value.len);
}

/* The last quarter is kept from users, and the last eighth for updates that do not grow. */
static size_t growth_ceiling(kuid_t payer)
{
	size_t max = sysprops_memory_max();

	return sysprops_is_root(payer) ? max - max / 8 : sysprops_users_share(max);
}

static void add_to_bill(struct bill *bill, const struct sysprops_change *change)
{
	const struct sysprops_prop *prop = change->edit.prop;

	if (change->flags & SYSPROPS_CHANGE_COMPARE)
		return;
	bill->additions += adds(change);
	bill->removals += removes(change);
	if (grows(change))
		bill->bytes += value_cost(change->edit.value.len);
	if (prop && uid_eq(prop->value_payer, bill->payer))
		bill->bytes_back += bytes_freed(change);
	if (removes(change) && uid_eq(prop->name_payer, bill->payer))
		bill->names_back++;
}

static void refund_bill(struct sysprops_store *store, const struct bill *bill)
{
	sysprops_refund(&store->quota, bill->payer, SYSPROPS_NAMES, bill->additions);
	sysprops_refund(&store->quota, bill->payer, SYSPROPS_VALUE_BYTES, bill->bytes);
}

static int pay(struct sysprops_store *store, struct sysprops_transaction *transaction,
	       const struct bill *bill)
{
	size_t limit = sysprops_limits.max_properties;
	int err;

	if (bill->additions > bill->removals &&
	    store->table.index.live + bill->additions - bill->removals >
		    (sysprops_is_root(bill->payer) ? limit : sysprops_users_share(limit)))
		return -SYSPROPS_E_FULL;

	err = sysprops_charge_with_credit(&store->quota, bill->payer, SYSPROPS_NAMES,
					  bill->additions, bill->names_back);
	if (err)
		return err;
	err = sysprops_charge_with_credit(&store->quota, bill->payer, SYSPROPS_VALUE_BYTES,
					  bill->bytes, bill->bytes_back);
	if (err) {
		sysprops_refund(&store->quota, bill->payer, SYSPROPS_NAMES, bill->additions);
		return err;
	}

	if (bill->additions || bill->removals)
		err = sysprops_table_expect(&store->table, bill->additions,
					    growth_ceiling(bill->payer), &transaction->stock);
	if (err)
		refund_bill(store, bill);
	return err;
}

static void audience_of(const struct sysprops_transaction *transaction,
			const struct sysprops_change *change, struct sysprops_audience *audience)
{
	sysprops_rules_audience(transaction->rules, change->rules.context, change->edit.name,
				change->edit.value, audience);
}

static int reserve_record(struct sysprops_store *store, struct sysprops_transaction *transaction,
			  struct sysprops_change *change, kuid_t payer)
{
	size_t ceiling = grows(change) ? growth_ceiling(payer) : sysprops_memory_max();
	struct sysprops_edit *edit = &change->edit;
	struct sysprops_audience audience;

	if (edit->prop && !sysprops_value_names_property(transaction->rules, edit->name))
		return sysprops_table_reserve(&store->table, edit, NULL, ceiling,
					      &transaction->stock);
	if (!edit->prop && !edit->new_prop)
		return -EAGAIN;
	audience_of(transaction, change, &audience);
	return sysprops_table_reserve(&store->table, edit, &audience, ceiling, &transaction->stock);
}

static int reserve(struct sysprops_store *store, struct sysprops_transaction *transaction,
		   struct sysprops_change *change, kuid_t payer)
{
	int err = 0;

	if (change->for_disk) {
		err = sysprops_saver_reserve(store, &change->save, change->edit.name,
					     !sysprops_change_sets(change));
		if (err)
			return err;
	} else if ((change->flags & SYSPROPS_CHANGE_DELETE) && !change->edit.prop) {
		/* In a transaction it is no error to delete a name that is unset. */
		return transaction->atomic ? 0 : -SYSPROPS_E_UNSET;
	}

	if (sysprops_change_sets(change))
		err = reserve_record(store, transaction, change, payer);
	if (err && change->for_disk)
		sysprops_saver_cancel(store, &change->save);
	return err;
}

static noinline void cancel_before(struct sysprops_store *store,
				   struct sysprops_transaction *transaction,
				   struct sysprops_change *change)
{
	while (change-- > transaction->changes) {
		if (sysprops_change_sets(change))
			sysprops_table_cancel(&store->table, &change->edit, &transaction->stock);
		if (change->for_disk)
			sysprops_saver_cancel(store, &change->save);
	}
}

static bool has_event(const struct sysprops_change *change)
{
	return sysprops_change_sets(change) || removes(change);
}

/* Returns -EAGAIN if SELinux has yet to be asked about a watch that is to get an event. */
static noinline int find_watches(struct sysprops_store *store,
				 struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;
	int err = 0;

	sysprops_for_each_change(change, transaction) {
		struct sysprops_audience audience;

		change->watched =
			has_event(change) && sysprops_is_watched(store, change->edit.name);
		if (!change->watched || transaction->watches_unjudged || err)
			continue;
		audience_of(transaction, change, &audience);
		if (!sysprops_watches_are_judged(store, change->edit.name, &audience))
			err = -EAGAIN;
	}
	/* Otherwise a user who opens watch after watch could keep a setter judging for ever. */
	if (err && ++transaction->watch_rounds == WATCH_ROUNDS)
		WRITE_ONCE(store->watches.held_off, store->watches.held_off + 1);
	return err;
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

static void set(struct sysprops_store *store, const struct sysprops_transaction *transaction,
		struct sysprops_change *change, kuid_t payer)
{
	struct sysprops_prop *prop = change->edit.prop ?: change->edit.new_prop;

	if (change->edit.prop)
		sysprops_refund(&store->quota, prop->value_payer, SYSPROPS_VALUE_BYTES,
				bytes_freed(change));
	else
		prop->name_payer = payer;
	if (grows(change))
		prop->value_payer = payer;

	sysprops_table_set(&store->table, &change->edit);
	prop->rules = change->rules;
	prop->forced = change->overrides_ro;
	sysprops_prop_note_setter(prop, sysprops_change_origin(change), transaction->pid);
	if (unlikely(change->new_note || prop->note)) {
		replace_note(store, prop, change->new_note);
		change->new_note = NULL;
	}
}

static noinline void unset(struct sysprops_store *store, struct sysprops_change *change)
{
	struct sysprops_prop *prop = change->edit.prop;

	sysprops_refund(&store->quota, prop->name_payer, SYSPROPS_NAMES, 1);
	sysprops_refund(&store->quota, prop->value_payer, SYSPROPS_VALUE_BYTES,
			bytes_freed(change));
	replace_note(store, prop, NULL);
	sysprops_table_remove(&store->table, prop);
	change->edit.prop = NULL;
}

static noinline void tell_watches(struct sysprops_store *store,
				  const struct sysprops_transaction *transaction,
				  const struct sysprops_change *change)
{
	struct sysprops_event event = {
		.type = sysprops_change_sets(change) ? SYSPROPS_EVENT_SET : SYSPROPS_EVENT_DELETE,
		.serial = store->table.serial,
		.name = change->edit.name,
		.value = change->edit.value,
		.pid = transaction->pid,
		.uid = current_euid(),
	};
	struct sysprops_audience audience;

	audience_of(transaction, change, &audience);
	sysprops_watches_notify(store, &event, &audience,
				transaction->atomic ? transaction->serial + 1 : event.serial);
}

/* Events can be read only under the lock, so nobody gets one before all changes are in. */
static void apply(struct sysprops_store *store, struct sysprops_transaction *transaction,
		  struct sysprops_change *change, kuid_t payer)
{
	if (sysprops_change_sets(change))
		set(store, transaction, change, payer);
	else if (removes(change))
		unset(store, change);
	else if (change->for_disk)
		store->table.serial++; /* the name may be on disk and nowhere else */

	store->forced |= change->overrides_ro;
	if (change->for_disk)
		sysprops_saver_commit(store, &change->save,
				      transaction->atomic ? transaction->serial + 1 : 0);
	if (change->watched)
		tell_watches(store, transaction, change);
}

static bool waits_for_disk(const struct sysprops_change *change)
{
	return change->for_disk && !(change->flags & SYSPROPS_CHANGE_NO_SYNC);
}

/* The saved names of a transaction reach the disk together, so any one stands for all. */
static noinline void await_disk(struct sysprops_store *store,
				struct sysprops_transaction *transaction)
{
	struct sysprops_change *change = transaction->changes;

	while (!waits_for_disk(change))
		change++;
	sysprops_saver_await(store, change->save.unsaved, transaction->ticket);
}

int sysprops_commit(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct bill bill = { .payer = sysprops_payer() };
	struct sysprops_change *change;
	int err = 0;

	lockdep_assert_held(&store->lock);

	if (store->watches.count)
		err = find_watches(store, transaction);
	sysprops_for_each_change(change, transaction)
		add_to_bill(&bill, change);
	if (!err && (bill.additions || bill.removals || bill.bytes))
		err = pay(store, transaction, &bill);
	if (err)
		return err;

	sysprops_for_each_change(change, transaction) {
		err = reserve(store, transaction, change, bill.payer);
		if (unlikely(err)) {
			cancel_before(store, transaction, change);
			refund_bill(store, &bill);
			return sysprops_blame(transaction, change, err);
		}
	}

	sysprops_for_each_change(change, transaction)
		apply(store, transaction, change, bill.payer);
	sysprops_table_publish(&store->table);

	if (transaction->ticket)
		await_disk(store, transaction);
	transaction->wants_upkeep = bill.removals && sysprops_table_is_sparse(&store->table);
	return 0;
}

static noinline int allocate_for(struct sysprops_transaction *transaction,
				 struct sysprops_change *change)
{
	struct sysprops_edit *edit = &change->edit;

	if (adds(change) && !edit->new_prop) {
		edit->new_prop = kzalloc(sizeof(*edit->new_prop), GFP_KERNEL);
		if (!edit->new_prop)
			return -ENOMEM;
	}
	if (change->note.len && !change->new_note) {
		change->new_note = kstrdup(change->note.data, GFP_KERNEL);
		if (!change->new_note)
			return -ENOMEM;
	}
	if (waits_for_disk(change) && transaction->may_wait && !transaction->ticket) {
		transaction->ticket = sysprops_ticket_new();
		if (!transaction->ticket)
			return -ENOMEM;
	}
	return change->for_disk ? sysprops_save_allocate(&change->save, edit->name) : 0;
}

int sysprops_commit_prepare(struct sysprops_transaction *transaction)
{
	/* A value that repeats is saved too: only the daemon can tell what the disk holds now. */
	const u32 not_saved =
		SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED | SYSPROPS_CHANGE_COMPARE;
	struct sysprops_change *change;

	/* New rules may save other names than those of the last attempt. */
	if (unlikely(transaction->ticket)) {
		kfree(transaction->ticket);
		transaction->ticket = NULL;
	}

	sysprops_for_each_change(change, transaction) {
		struct sysprops_text name = change->edit.name;

		change->for_disk =
			!(change->flags & not_saved) &&
			sysprops_is_persistent(name.data, name.len, transaction->rules->flags);
		if ((change->for_disk || !change->edit.prop || change->note.len) &&
		    allocate_for(transaction, change))
			return -ENOMEM;
	}
	return 0;
}

static void judge_watches(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;

	sysprops_for_each_change(change, transaction) {
		struct sysprops_audience audience;

		if (!change->watched || transaction->watches_unjudged)
			continue;
		audience_of(transaction, change, &audience);
		/* A watch must not make a set fail. It is told of an overflow instead. */
		if (sysprops_watches_judge(store, change->edit.name, &audience))
			transaction->watches_unjudged = true;
	}
}

int sysprops_commit_supply(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_stock *stock = &transaction->stock;
	int err;

	transaction->failed = U32_MAX;
	if (fatal_signal_pending(current))
		return -EINTR;
	cond_resched();

	judge_watches(store, transaction);
	err = sysprops_commit_prepare(transaction) ?: sysprops_stock_refill(stock);
	if (!err)
		err = sysprops_quota_refill(&store->quota);
	if (!err && stock->upkeep.wanted)
		err = sysprops_store_upkeep(store, &stock->upkeep);
	stock->upkeep.wanted = false;
	return err;
}

void sysprops_change_release(struct sysprops_change *change)
{
	if (change->edit.new_prop || change->new_note) {
		kfree(change->edit.new_prop);
		kfree(change->new_note);
	}
	if (change->save.new_unsaved || change->save.new_kept)
		sysprops_save_free(&change->save);
}

void sysprops_commit_finish(struct sysprops_store *store, struct sysprops_transaction *transaction,
			    int err)
{
	struct sysprops_change *change;

	sysprops_for_each_change(change, transaction) {
		if (!err && !(change->flags & SYSPROPS_CHANGE_COMPARE))
			sysprops_waiters_wake(&store->waiters, change->edit.name);
		sysprops_change_release(change);
	}
	if (unlikely(err)) {
		kfree(transaction->ticket);
		transaction->ticket = NULL;
	}
	if (unlikely(transaction->watch_rounds >= WATCH_ROUNDS)) {
		spin_lock(&store->lock);
		WRITE_ONCE(store->watches.held_off, store->watches.held_off - 1);
		spin_unlock(&store->lock);
		wake_up_all(&store->settled);
	}
	if (unlikely(transaction->stock.slabs_made))
		sysprops_stock_destroy(&transaction->stock);
	/* If this fails, the larger index still serves. */
	if (unlikely(transaction->wants_upkeep))
		sysprops_store_upkeep(store, &(struct sysprops_upkeep){});
}
