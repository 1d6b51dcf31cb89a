// SPDX-License-Identifier: GPL-2.0
/*
 * The order is: name, ACL, SELinux, value and type, write-once, store, notify.
 *
 * A transaction takes the lock twice. The first time it looks its names up. It is
 * then judged with no lock held, since SELinux may sleep. The second time it checks
 * what depends on the store's state, and is committed. If the rules were replaced
 * in between, it starts again.
 */

#include <linux/pid.h>
#include <linux/slab.h>

#include "access.h"
#include "audit.h"
#include "commit.h"
#include "request.h"
#include "store.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* What was judged is out of date. No caller sees this. */
#define START_AGAIN (-ESTALE)

static struct sysprops_text current_value(const struct sysprops_change *change)
{
	return change->edit.prop ? sysprops_prop_value(change->edit.prop) : SYSPROPS_TEXT("");
}

/* A comparison is a read, but that a name is unset is no secret from one who may set it. */
static bool reads(const struct sysprops_change *change)
{
	return change->flags & (SYSPROPS_CHANGE_IF_EQUAL | SYSPROPS_CHANGE_COMPARE);
}

static void look_up(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;

	sysprops_store_lock(store);
	transaction->rules = sysprops_rules_get(store->rules);
	transaction->serial = store->table.serial;
	sysprops_for_each_change(change, transaction) {
		struct sysprops_prop *prop;

		prop = sysprops_index_find(&store->table.index, change->edit.name);
		change->edit.prop = prop;
		/* During a load, a property may have the rules of either set. */
		if (likely(prop && !store->loading))
			change->rules = prop->rules;
		else
			change->rules.context = NULL;
		if (unlikely(reads(change)))
			sysprops_rules_audience(store->rules, NULL, change->edit.name,
						current_value(change), &change->compared);
	}
	spin_unlock(&store->lock);
}

static noinline int judge_unset_name(struct sysprops_transaction *transaction,
				     struct sysprops_change *change)
{
	struct sysprops_text name = change->edit.name;
	int err = sysprops_check_name(name.data, name.len);

	if (err)
		return err;
	if (sysprops_is_message(name.data, name.len))
		return -SYSPROPS_E_NOT_STORED;
	change->rules = sysprops_rules_match(transaction->rules, name);
	return 0;
}

static int judge(struct sysprops_transaction *transaction, struct sysprops_change *change)
{
	struct sysprops_text name = change->edit.name;
	int err = change->rules.context ? 0 : judge_unset_name(transaction, change);

	if (!err && !(change->flags & SYSPROPS_CHANGE_COMPARE))
		err = sysprops_may_set_to(transaction->rules, change->rules, name,
					  change->edit.value);
	if (err)
		return err;

	if (unlikely(change->flags & SYSPROPS_CHANGE_FORCE) && !sysprops_allow_force) {
		transaction->reason = "the module was not loaded with allow_force=1";
		return -EPERM;
	}
	if (unlikely(reads(change)))
		change->read_result =
			sysprops_may_read(&change->compared, name.data, SYSPROPS_AUDIT);
	return 0;
}

static noinline int compare(struct sysprops_store *store, const struct sysprops_change *change)
{
	struct sysprops_audience audience;

	if (reads(change)) {
		/* The audience of net.change depends on its value. */
		sysprops_rules_audience(store->rules, change->rules.context, change->edit.name,
					current_value(change), &audience);
		if (!sysprops_audience_equal(&audience, &change->compared))
			return START_AGAIN;
		if (change->read_result)
			return change->read_result;
	}

	if (change->flags & SYSPROPS_CHANGE_IF_UNSET)
		return change->edit.prop ? -SYSPROPS_E_MISMATCH : 0;
	if (!sysprops_text_equal(current_value(change), change->expected))
		return -SYSPROPS_E_MISMATCH;
	return 0;
}

/* What is loaded from files never undoes what was done on purpose. */
static bool is_outranked(struct sysprops_store *store, const struct sysprops_change *change)
{
	const struct sysprops_prop *prop = change->edit.prop;

	return (change->flags & (SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED)) &&
	       ((prop && prop->origin > sysprops_change_origin(change)) ||
		sysprops_saver_find(&store->saver, change->edit.name));
}

static int check_state(struct sysprops_store *store, struct sysprops_change *change)
{
	lockdep_assert_held(&store->lock);

	change->overrides_ro = change->edit.prop && !(change->flags & SYSPROPS_CHANGE_COMPARE) &&
			       sysprops_text_starts(change->edit.name, SYSPROPS_RO_PREFIX);
	if (change->overrides_ro && !(change->flags & SYSPROPS_CHANGE_FORCE))
		return -SYSPROPS_E_READ_ONLY;
	if (is_outranked(store, change))
		return -SYSPROPS_E_OUTRANKED;
	return change->flags & SYSPROPS_CHANGE_CONDITIONS ? compare(store, change) : 0;
}

static int check_and_commit(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;

	lockdep_assert_held(&store->lock);

	if (unlikely(store->loading || store->rules != transaction->rules))
		return START_AGAIN;
	if (unlikely(store->table.serial != transaction->serial)) {
		transaction->serial = store->table.serial;
		sysprops_for_each_change(change, transaction)
			change->edit.prop =
				sysprops_index_find(&store->table.index, change->edit.name);
	}

	sysprops_for_each_change(change, transaction) {
		int err = check_state(store, change);

		if (unlikely(err))
			return sysprops_blame(transaction, change, err);
	}
	return sysprops_commit(store, transaction);
}

static int commit_when_supplied(struct sysprops_store *store,
				struct sysprops_transaction *transaction)
{
	int err = sysprops_commit_prepare(transaction);

	while (!err) {
		sysprops_store_lock(store);
		err = check_and_commit(store, transaction);
		sysprops_store_unlock(store);
		if (likely(err != -EAGAIN))
			break;
		err = sysprops_commit_supply(store, transaction);
	}
	return err;
}

/* Adds a set of net.change if one is due. That is the module's own doing, so it is not judged. */
static noinline bool add_net_change(struct sysprops_transaction *transaction)
{
	struct sysprops_text name = SYSPROPS_TEXT(SYSPROPS_NET_CHANGE);
	const struct sysprops_change *change, *cause = NULL;

	sysprops_for_each_change(change, transaction) {
		if (change->flags & SYSPROPS_CHANGE_COMPARE)
			continue;
		if (sysprops_text_equal(change->edit.name, name))
			return false;
		if (sysprops_change_sets(change) &&
		    sysprops_text_starts(change->edit.name, SYSPROPS_NET_PREFIX))
			cause = change;
	}
	if (!cause)
		return false;

	transaction->changes[transaction->count++] = (struct sysprops_change){
		.edit = { .name = name, .value = cause->edit.name },
		.rules = sysprops_rules_match(transaction->rules, name),
	};
	/* No table has this serial, so all names are looked up again. */
	transaction->serial = U64_MAX;
	return true;
}

static int judge_and_commit(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;
	int err;

	sysprops_for_each_change(change, transaction) {
		err = judge(transaction, change);
		if (unlikely(err))
			return sysprops_blame(transaction, change, err);
	}

	if ((transaction->rules->flags & SYSPROPS_RULES_NET_CHANGE) &&
	    add_net_change(transaction)) {
		err = commit_when_supplied(store, transaction);
		change = &transaction->changes[--transaction->count];
		if (!err)
			sysprops_waiters_wake(&store->waiters, change->edit.name);
		sysprops_change_release(change);
		/* If there is no space for net.change, the other changes still stand. */
		if (err != -SYSPROPS_E_FULL && err != -SYSPROPS_E_QUOTA && err != -ENOMEM)
			return err;
	}
	return commit_when_supplied(store, transaction);
}

void sysprops_note_refusal(struct sysprops_store *store, struct sysprops_text name, u32 value_len,
			   struct pid *pid, int err)
{
	/* An illegal name could forge lines in the trace. */
	if (sysprops_check_name(name.data, name.len))
		name = SYSPROPS_TEXT("");

	atomic64_inc(&store->refusals);
	sysprops_record_refusal(err, name, pid);
	trace_sysprops_refusal(name.data, name.len, value_len, err);
}

static noinline void note_failure(struct sysprops_store *store,
				  struct sysprops_transaction *transaction, int err)
{
	const struct sysprops_change *change;

	transaction->failed = min(transaction->failed, transaction->count);
	change = &transaction->changes[transaction->failed % transaction->count];

	/* The daemon offers its defaults again at each start, and most of them give way. */
	if ((change->flags & (SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED)) &&
	    (err == -SYSPROPS_E_OUTRANKED || err == -SYSPROPS_E_READ_ONLY))
		return;
	if (transaction->reason && (change->flags & SYSPROPS_CHANGE_FORCE) && err == -EPERM)
		err = -SYSPROPS_E_READ_ONLY;
	sysprops_note_refusal(store, change->edit.name, change->edit.value.len, transaction->pid,
			      err);
}

static void note_success(const struct sysprops_transaction *transaction,
			 const struct sysprops_change *change)
{
	struct sysprops_text name = change->edit.name;

	if (sysprops_change_sets(change))
		trace_sysprops_set(name.data, name.len, change->edit.value.len, 0);
	else if (change->flags & SYSPROPS_CHANGE_DELETE)
		trace_sysprops_delete(name.data, name.len, 0, 0);
	if (unlikely(change->overrides_ro))
		sysprops_audit_force(name.data, !sysprops_change_sets(change), transaction->pid);
}

/* What a name would be after two changes at one moment is not defined. */
static noinline int check_for_repeats(struct sysprops_transaction *transaction)
{
	const struct sysprops_change *change;

	sysprops_for_each_change(change, transaction) {
		for (const struct sysprops_change *earlier = transaction->changes; earlier < change;
		     earlier++) {
			if (((change->flags | earlier->flags) & SYSPROPS_CHANGE_COMPARE) ||
			    !sysprops_text_equal(change->edit.name, earlier->edit.name))
				continue;
			transaction->reason = "a transaction may change a name only once";
			return sysprops_blame(transaction, change, -EINVAL);
		}
	}
	return 0;
}

static bool is_plain_set(const struct sysprops_transaction *transaction)
{
	const u32 options =
		SYSPROPS_CHANGE_DELETE | SYSPROPS_CHANGE_ORIGINS | SYSPROPS_CHANGE_CONDITIONS;

	return !transaction->atomic && transaction->may_wait &&
	       !(transaction->changes->flags & options);
}

static int attempt(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	const struct sysprops_edit *edit = &transaction->changes->edit;
	int err;

	look_up(store, transaction);
	err = judge_and_commit(store, transaction);
	if (unlikely(err == -SYSPROPS_E_NOT_STORED) && is_plain_set(transaction))
		err = sysprops_send_message(store, transaction->rules, edit->name, edit->value,
					    transaction->pid, &transaction->ticket);
	sysprops_rules_put(transaction->rules);
	return err;
}

int sysprops_transact(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	struct sysprops_change *change;
	int err = transaction->count > 1 ? check_for_repeats(transaction) : 0;

	INIT_LIST_HEAD(&transaction->stock.slabs);
	while (!err) {
		transaction->failed = U32_MAX;
		err = attempt(store, transaction);
		if (likely(err != START_AGAIN))
			break;
		err = sysprops_store_await_load(store);
	}

	if (unlikely(err))
		note_failure(store, transaction, err);
	else
		sysprops_for_each_change(change, transaction)
			note_success(transaction, change);
	sysprops_commit_finish(store, transaction, err);
	return err;
}
