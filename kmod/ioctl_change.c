// SPDX-License-Identifier: GPL-2.0
/* Copies and checks the arguments of the calls that set and delete. */

#include <linux/log2.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "access.h"
#include "commit.h"
#include "ioctl.h"
#include "peer.h"
#include "request.h"
#include "store.h"
#include "update.h"
#include "usercopy.h"

#define ADMIN_FLAGS (SYSPROPS_CHANGE_ORIGINS | SYSPROPS_CHANGE_AS_PEER | SYSPROPS_CHANGE_FORCE)
#define BATCH_FLAGS (SYSPROPS_CHANGE_NO_SYNC | SYSPROPS_CHANGE_CONDITIONS | ADMIN_FLAGS)
#define SINGLE_FLAGS (BATCH_FLAGS | SYSPROPS_CHANGE_RESUME)
#define TRANSACTION_FLAGS                                                    \
	((BATCH_FLAGS & ~SYSPROPS_CHANGE_AS_PEER) | SYSPROPS_CHANGE_DELETE | \
	 SYSPROPS_CHANGE_COMPARE)

/* The strings of one change. */
struct copies {
	struct sysprops_copy name;
	struct sysprops_copy value;
	struct sysprops_copy expected;
	struct sysprops_copy note;
};

static noinline int check_options(const struct sysprops_change_args *args)
{
	const u32 exclusive = ADMIN_FLAGS | SYSPROPS_CHANGE_COMPARE;
	u32 flags = args->flags;

	if ((flags & exclusive) && !is_power_of_2(flags & exclusive))
		return -SYSPROPS_E_FLAGS;
	if ((flags & SYSPROPS_CHANGE_DELETE) &&
	    (flags & (SYSPROPS_CHANGE_ORIGINS | SYSPROPS_CHANGE_COMPARE)))
		return -SYSPROPS_E_FLAGS;
	if ((flags & SYSPROPS_CHANGE_CONDITIONS) == SYSPROPS_CHANGE_CONDITIONS ||
	    ((flags & SYSPROPS_CHANGE_COMPARE) && !(flags & SYSPROPS_CHANGE_CONDITIONS)))
		return -SYSPROPS_E_FLAGS;
	if ((args->value_len && (flags & (SYSPROPS_CHANGE_DELETE | SYSPROPS_CHANGE_COMPARE))) ||
	    (args->note_len && !(flags & SYSPROPS_CHANGE_ORIGINS)) ||
	    (args->expected_len && !(flags & SYSPROPS_CHANGE_IF_EQUAL)))
		return -SYSPROPS_E_MALFORMED;
	if (args->name_len > SYSPROPS_NAME_MAX)
		return -SYSPROPS_E_NAME_LONG;
	if (args->expected_len > SYSPROPS_VALUE_MAX)
		return -SYSPROPS_E_VALUE_LONG;
	return flags & ADMIN_FLAGS ? sysprops_may_administer(SYSPROPS_AUDIT) : 0;
}

/* A plain set does not pay for the rarer options. */
static bool has_options(const struct sysprops_change_args *args)
{
	return (args->flags & ~SYSPROPS_CHANGE_NO_SYNC) || args->expected_len || args->note_len;
}

static __always_inline int check_change(const struct sysprops_change_args *args)
{
	if (unlikely(has_options(args)))
		return check_options(args);
	return args->name_len > SYSPROPS_NAME_MAX ? -SYSPROPS_E_NAME_LONG : 0;
}

/* Call free_copies() afterwards, even on failure. */
static __always_inline int copy_name_and_value(const struct sysprops_change_args *args,
					       struct copies *copies, struct sysprops_text *name,
					       struct sysprops_text *value)
{
	int err;

	copies->name.allocated = NULL;
	copies->value.allocated = NULL;
	copies->expected.allocated = NULL;
	copies->note.allocated = NULL;

	err = sysprops_copy_text(&copies->name, args->name, args->name_len, name);
	/* A value that is too long is refused in its turn, after the caller's rights. */
	*value = (struct sysprops_text){ .len = args->value_len };
	if (!err && args->value_len <= SYSPROPS_VALUE_MAX)
		err = sysprops_copy_text(&copies->value, args->value, args->value_len, value);
	return err;
}

static int copy_options(const struct sysprops_change_args *args, struct copies *copies,
			struct sysprops_change *change)
{
	int err = sysprops_copy_text(&copies->expected, args->expected, args->expected_len,
				     &change->expected);

	change->flags = args->flags;
	return err ?: sysprops_copy_note(&copies->note, args->note, args->note_len, &change->note);
}

static __always_inline void free_copies(struct copies *copies)
{
	sysprops_copy_free(&copies->name);
	sysprops_copy_free(&copies->value);
	sysprops_copy_free(&copies->expected);
	sysprops_copy_free(&copies->note);
}

/* Takes up the wait of a transaction that is live. Any saved name of it stands for all. */
static noinline int resume(struct sysprops_store *store, struct sysprops_transaction *transaction)
{
	const struct sysprops_change *change;
	int err = 0;

	transaction->failed = transaction->count;
	sysprops_for_each_change(change, transaction) {
		struct sysprops_text name = change->edit.name;

		if (err || transaction->ticket || (change->flags & SYSPROPS_CHANGE_COMPARE))
			continue;
		err = sysprops_check_name(name.data, name.len) ?:
			      sysprops_request(store, SYSPROPS_REQUEST_SYNC, name,
					       &transaction->ticket);
	}
	return err;
}

static noinline int transact_as_peer(struct sysprops_store *store,
				     struct sysprops_transaction *transaction, int peer_fd)
{
	struct sysprops_peer peer;
	int err = sysprops_peer_become(&peer, peer_fd);

	if (err)
		return err;
	transaction->pid = peer.pid;
	err = sysprops_transact(store, transaction);
	sysprops_peer_revert(&peer);
	return err;
}

/* Where a call has its flags and its reply, and how long it waits. */
struct call {
	u32 __user *flags_at;
	u32 flags;
	u32 timeout_ms;
	u64 reply;
};

/*
 * A task that is frozen while it waits for the disk makes the call again when it
 * is thawed. A flag that is left in the call's arguments tells that from a new one.
 */
static noinline int await_daemon(struct sysprops_store *store,
				 const struct sysprops_transaction *transaction, struct call call)
{
	struct sysprops_text name = transaction->changes->edit.name;
	int err = sysprops_await_reply(store, transaction->ticket, call.timeout_ms, call.reply);

	if (err != -ERESTARTNOINTR || sysprops_is_message(name.data, name.len))
		return err;
	return put_user(call.flags | SYSPROPS_CHANGE_RESUME, call.flags_at) ?
		       -SYSPROPS_E_NOT_SAVED :
		       err;
}

static int run(struct sysprops_store *store, struct sysprops_transaction *transaction,
	       struct call call, int peer_fd)
{
	int err;

	if (unlikely(call.flags & SYSPROPS_CHANGE_RESUME)) {
		if (put_user(call.flags & ~SYSPROPS_CHANGE_RESUME, call.flags_at))
			return -EFAULT;
		err = resume(store, transaction);
	} else if (unlikely(call.flags & SYSPROPS_CHANGE_AS_PEER)) {
		err = transact_as_peer(store, transaction, peer_fd);
	} else {
		err = sysprops_transact(store, transaction);
	}

	if (transaction->ticket)
		return await_daemon(store, transaction, call);
	return unlikely(transaction->reason) ?
		       sysprops_give_reason(transaction->reason, call.reply, err) :
		       err;
}

static noinline int run_as_transaction(struct sysprops_store *store,
				       const struct sysprops_change_args *args,
				       struct copies *copies, struct sysprops_text name,
				       struct sysprops_text value, u32 __user *flags_at,
				       bool may_wait)
{
	struct sysprops_change changes[2] = { { .edit = { .name = name, .value = value } } };
	struct sysprops_transaction transaction = {
		.changes = changes,
		.count = 1,
		.may_wait = may_wait,
		.pid = task_tgid(current),
	};
	struct call call = {
		.flags_at = flags_at,
		.flags = args->flags & ~SYSPROPS_CHANGE_DELETE,
		.timeout_ms = args->timeout_ms,
		.reply = args->reply,
	};

	return copy_options(args, copies, changes) ?: run(store, &transaction, call, args->peer_fd);
}

/* @operation is SYSPROPS_CHANGE_DELETE or 0. */
static int run_single(struct sysprops_store *store, struct sysprops_change_args __user *from,
		      u32 operation, bool may_wait)
{
	struct sysprops_change_args args __uninitialized;
	struct copies copies __uninitialized;
	struct sysprops_text name, value;
	int err = sysprops_copy_args(&args, sizeof(args), from,
				     may_wait ? SINGLE_FLAGS : BATCH_FLAGS);

	if (err)
		return err;
	args.flags |= operation;
	err = check_change(&args) ?: sysprops_clear_reply(args.reply);
	if (err)
		return err;

	err = copy_name_and_value(&args, &copies, &name, &value);
	if (!err)
		err = has_options(&args) ? -EAGAIN : sysprops_update(store, name, value);
	if (err == -EAGAIN)
		err = run_as_transaction(store, &args, &copies, name, value, &from->flags,
					 may_wait);
	free_copies(&copies);
	return err;
}

int sysprops_ioctl_set(struct sysprops_stream *stream, void __user *arg)
{
	return run_single(stream->store, arg, 0, true);
}

int sysprops_ioctl_delete(struct sysprops_stream *stream, void __user *arg)
{
	return run_single(stream->store, arg, SYSPROPS_CHANGE_DELETE, true);
}

static bool is_stride(u32 stride)
{
	return stride >= sizeof(struct sysprops_change_args) && stride <= SZ_4K;
}

int sysprops_ioctl_batch(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_batch_args args;
	s32 __user *results;
	void __user *next;
	int refused = 0;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	if (args.count > SYSPROPS_BATCH_MAX || !is_stride(args.stride))
		return -SYSPROPS_E_MALFORMED;

	results = sysprops_user_pointer(args.results);
	if (clear_user(results, args.count * sizeof(*results)))
		return -EFAULT;

	next = sysprops_user_pointer(args.changes);
	for (u32 i = 0; i < args.count; i++, next += args.stride) {
		err = run_single(stream->store, next, 0, false);
		if (err && put_user(err, &results[i]))
			return -EFAULT;
		refused += !!err;

		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return refused;
}

static int copy_changes(const struct sysprops_transaction_args *args, struct copies *copies,
			struct sysprops_transaction *transaction)
{
	const void __user *next = sysprops_user_pointer(args->changes);

	for (u32 i = 0; i < args->count; i++, next += args->stride) {
		struct sysprops_change *to = &transaction->changes[i];
		struct sysprops_change_args change;
		int err = sysprops_copy_args(&change, sizeof(change), next, TRANSACTION_FLAGS);

		if (!err && (change.reply || change.timeout_ms))
			err = -SYSPROPS_E_MALFORMED;
		if (!err)
			err = check_change(&change);
		if (!err)
			err = copy_name_and_value(&change, &copies[i], &to->edit.name,
						  &to->edit.value);
		if (!err)
			err = copy_options(&change, &copies[i], to);
		if (err)
			return sysprops_blame(transaction, to, err);
		cond_resched();
	}
	return 0;
}

int sysprops_ioctl_transact(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_transaction_args __user *from = arg;
	struct sysprops_transaction transaction = {
		.atomic = true,
		.may_wait = true,
		.pid = task_tgid(current),
	};
	struct sysprops_transaction_args args;
	struct copies *copies;
	int err = sysprops_copy_args(&args, sizeof(args), arg, SYSPROPS_CHANGE_RESUME);

	if (err)
		return err;
	if (args.count > SYSPROPS_TRANSACTION_MAX || !is_stride(args.stride))
		return -SYSPROPS_E_MALFORMED;
	err = put_user(args.count, &from->failed) ?: sysprops_clear_reply(args.reply);
	if (err || !args.count)
		return err;

	transaction.count = args.count;
	transaction.failed = args.count;
	transaction.changes =
		kvcalloc(args.count + 1, sizeof(*transaction.changes), GFP_KERNEL_ACCOUNT);
	copies = kvcalloc(args.count, sizeof(*copies), GFP_KERNEL_ACCOUNT);
	err = transaction.changes && copies ? copy_changes(&args, copies, &transaction) : -ENOMEM;
	if (!err)
		err = run(stream->store, &transaction,
			  (struct call){ &from->flags, args.flags, args.timeout_ms, args.reply },
			  -1);
	if (err && transaction.failed < args.count && put_user(transaction.failed, &from->failed))
		err = -EFAULT;

	for (u32 i = 0; copies && i < args.count; i++)
		free_copies(&copies[i]);
	kvfree(copies);
	kvfree(transaction.changes);
	return err;
}
