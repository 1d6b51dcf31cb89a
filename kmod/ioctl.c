// SPDX-License-Identifier: GPL-2.0
/* Copies and checks each call's arguments, so that other files see only kernel memory. */

#include <linux/log2.h>
#include <linux/nospec.h>
#include <linux/pagemap.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "access.h"
#include "change.h"
#include "compat.h"
#include "device.h"
#include "ioctl.h"
#include "peer.h"
#include "query.h"
#include "store.h"
#include "usercopy.h"

#define CHANGE_ADMIN_FLAGS (SYSPROPS_CHANGE_ORIGINS | SYSPROPS_CHANGE_AS_PEER)
#define CHANGE_FLAGS (SYSPROPS_CHANGE_NO_SYNC | SYSPROPS_CHANGE_CONDITIONS | CHANGE_ADMIN_FLAGS)

#define WAIT_FLAGS (SYSPROPS_WAIT_TIMEOUT | SYSPROPS_WAIT_EVENTS)

#define RULES_FLAGS                                                                         \
	(SYSPROPS_RULES_NO_ACL | SYSPROPS_RULES_NO_READ_CONTROL | SYSPROPS_RULES_STRIP_RO | \
	 SYSPROPS_RULES_NET_CHANGE | SYSPROPS_RULES_NEXT_BOOT)

/* Once the work is done its result is what matters, so a bad pointer must be found before. */
static int check_reply(u64 reply)
{
	const size_t blank_size = offsetof(struct sysprops_reply, text) + 1;

	return reply && clear_user(sysprops_user_pointer(reply), blank_size) ? -EFAULT : 0;
}

static int await_reply(struct sysprops_store *store, struct sysprops_ticket *ticket, u32 timeout_ms,
		       u64 reply)
{
	int err = sysprops_ticket_await(store, ticket, timeout_ms);
	size_t size = offsetof(struct sysprops_reply, text) + strlen(ticket->reply.text) + 1;

	if (reply && copy_to_user(sysprops_user_pointer(reply), &ticket->reply, size) && !err)
		err = -EFAULT;
	kfree(ticket);
	return err;
}

static int check_change_args(const struct sysprops_change_args *args, bool deleting)
{
	u32 origins = args->flags & SYSPROPS_CHANGE_ORIGINS;

	if (origins &&
	    (deleting || !is_power_of_2(origins) || (args->flags & SYSPROPS_CHANGE_AS_PEER)))
		return -SYSPROPS_E_FLAGS;
	if ((args->flags & SYSPROPS_CHANGE_CONDITIONS) == SYSPROPS_CHANGE_CONDITIONS)
		return -SYSPROPS_E_FLAGS;
	if ((deleting && args->value_len) || (args->note_len && !origins) ||
	    (args->expected_len && !(args->flags & SYSPROPS_CHANGE_IF_EQUAL)))
		return -SYSPROPS_E_MALFORMED;
	if (args->name_len > SYSPROPS_NAME_MAX)
		return -SYSPROPS_E_NAME_LONG;
	if (args->expected_len > SYSPROPS_VALUE_MAX)
		return -SYSPROPS_E_VALUE_LONG;
	if (args->flags & CHANGE_ADMIN_FLAGS)
		return sysprops_may_administer(SYSPROPS_TRYING);
	return 0;
}

/* The rarer options, which a plain set does not pay for. */
static noinline int change_with_options(struct sysprops_store *store,
					const struct sysprops_change_args *args,
					struct sysprops_change *change,
					struct sysprops_ticket **ticket)
{
	struct sysprops_copy expected = {}, note = {};
	struct sysprops_peer peer;
	int err;

	err = sysprops_copy_text(&expected, args->expected, args->expected_len, &change->expected);
	if (!err)
		err = sysprops_copy_note(&note, args->note, args->note_len, &change->note);
	if (err)
		goto out;

	if (args->flags & SYSPROPS_CHANGE_AS_PEER) {
		err = sysprops_peer_become(&peer, args->peer_fd);
		if (err)
			goto out;
		change->pid = peer.pid;
		err = sysprops_change(store, change, ticket);
		sysprops_peer_revert(&peer);
	} else {
		err = sysprops_change(store, change, ticket);
	}
out:
	sysprops_copy_free(&expected);
	sysprops_copy_free(&note);
	return err;
}

static int run_change(struct sysprops_store *store, const struct sysprops_change_args *args,
		      bool deleting, bool may_wait)
{
	struct sysprops_change change = {
		.flags = args->flags,
		.deleting = deleting,
		.may_wait = may_wait,
		.value.len = args->value_len,
		.pid = task_tgid(current),
	};
	struct sysprops_ticket *ticket = NULL;
	struct sysprops_copy name __uninitialized, value __uninitialized;
	int err;

	err = check_change_args(args, deleting) ?: check_reply(args->reply);
	if (err)
		return err;

	name.allocated = NULL;
	value.allocated = NULL;
	err = sysprops_copy_text(&name, args->name, args->name_len, &change.name);
	/* A value that is too long is refused in its turn, after the caller's rights. */
	if (!err && args->value_len <= SYSPROPS_VALUE_MAX)
		err = sysprops_copy_text(&value, args->value, args->value_len, &change.value);
	if (!err && (args->flags & ~SYSPROPS_CHANGE_NO_SYNC))
		err = change_with_options(store, args, &change, &ticket);
	else if (!err)
		err = sysprops_change(store, &change, &ticket);
	sysprops_copy_free(&name);
	sysprops_copy_free(&value);

	return ticket ? await_reply(store, ticket, args->timeout_ms, args->reply) : err;
}

static int ioctl_set(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_change_args args;

	return sysprops_copy_args(&args, sizeof(args), arg, CHANGE_FLAGS) ?:
		       run_change(stream->store, &args, false, true);
}

static int ioctl_delete(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_change_args args;

	return sysprops_copy_args(&args, sizeof(args), arg, CHANGE_FLAGS) ?:
		       run_change(stream->store, &args, true, true);
}

static int ioctl_batch(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_batch_args args;
	const void __user *next;
	s32 __user *results;
	int refused = 0;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	if (args.count > SYSPROPS_BATCH_MAX || args.stride < sizeof(struct sysprops_change_args) ||
	    args.stride > SZ_4K)
		return -SYSPROPS_E_MALFORMED;

	results = sysprops_user_pointer(args.results);
	if (clear_user(results, args.count * sizeof(*results)))
		return -EFAULT;

	next = sysprops_user_pointer(args.changes);
	for (u32 i = 0; i < args.count; i++, next += args.stride) {
		struct sysprops_change_args change;

		err = sysprops_copy_args(&change, sizeof(change), next, CHANGE_FLAGS) ?:
			      run_change(stream->store, &change, false, false);
		if (err && put_user(err, &results[i]))
			return -EFAULT;
		refused += !!err;

		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return refused;
}

static int copy_optional_name(struct sysprops_copy *copy, u64 from, u32 len,
			      struct sysprops_text *name)
{
	int err = sysprops_copy_name(copy, from, len, name);

	return err || !len ? err : sysprops_check_name(name->data, len);
}

static int ioctl_wait(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_wait_args __user *user_args = arg;
	struct sysprops_wait_args args;
	struct sysprops_copy copy = {};
	struct sysprops_text name;
	ktime_t deadline;
	int err = sysprops_copy_args(&args, sizeof(args), arg, WAIT_FLAGS);

	if (err)
		return err;
	if (args.reserved)
		return -SYSPROPS_E_NEWER;

	/* Half of the range is 146 years, and cannot overflow. */
	deadline = ktime_add_ns(ktime_get(), min_t(u64, args.timeout_ns, KTIME_MAX / 2));
	err = copy_optional_name(&copy, args.name, args.name_len, &name);
	if (!err)
		err = sysprops_wait(stream->store, name, &args.serial,
				    args.flags & SYSPROPS_WAIT_TIMEOUT ? &deadline : NULL,
				    args.flags & SYSPROPS_WAIT_EVENTS ? stream : NULL);
	if (!err && copy_to_user(&user_args->serial, &args.serial, sizeof(args.serial)))
		err = -EFAULT;
	sysprops_copy_free(&copy);
	return err;
}

static int ioctl_watch(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_watch_args args;
	u32 queue_size;
	char *prefixes;
	int err = sysprops_copy_args(&args, sizeof(args), arg,
				     SYSPROPS_WATCH_NAMES | SYSPROPS_WATCH_SESSIONS);

	if (err)
		return err;

	queue_size = args.queue_size ?: SYSPROPS_WATCH_QUEUE_DEFAULT;
	if (!is_power_of_2(queue_size) || queue_size < SYSPROPS_WATCH_QUEUE_MIN ||
	    queue_size > SYSPROPS_WATCH_QUEUE_MAX)
		return -SYSPROPS_E_MALFORMED;

	prefixes =
		sysprops_copy_array(args.prefixes, args.prefixes_len,
				    sysprops_watch_limit(args.flags) * (SYSPROPS_NAME_MAX + 1), 1);
	if (IS_ERR(prefixes))
		return PTR_ERR(prefixes);
	err = sysprops_watch_start(stream, prefixes, args.prefixes_len, queue_size, args.flags);
	kvfree(prefixes);
	return err;
}

/* A caller built for a larger structure gets zeros for what this module does not know. */
static int copy_out(void __user *to, size_t room, const void *from, size_t size)
{
	size = min(size, room);
	return copy_to_user(to, from, size) || clear_user(to + size, room - size) ? -EFAULT : 0;
}

static int ioctl_query(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_explanation *answer;
	struct sysprops_query_args args;
	struct sysprops_copy copy = {};
	struct sysprops_text name;
	int err = sysprops_copy_args(&args, sizeof(args), arg, SYSPROPS_QUERY_AUDIT_READ);

	if (err)
		return err;
	if (args.explanation_size > SZ_64K)
		return -SYSPROPS_E_MALFORMED;

	answer = kvzalloc(sizeof(*answer), GFP_KERNEL_ACCOUNT);
	if (!answer)
		return -ENOMEM;

	err = sysprops_copy_name(&copy, args.name, args.name_len, &name);
	if (!err)
		err = sysprops_explain(stream->store, name, args.flags & SYSPROPS_QUERY_AUDIT_READ,
				       answer);
	if (!err)
		err = copy_out(sysprops_user_pointer(args.explanation), args.explanation_size,
			       answer, sizeof(*answer));
	sysprops_copy_free(&copy);
	kvfree(answer);
	return err;
}

static int ioctl_status(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_status_args args;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (!err)
		err = sysprops_status(stream->store, &args);
	return err ?: copy_out(arg, sizeof(args), &args, sizeof(args));
}

static int ioctl_request(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_ticket *ticket = NULL;
	struct sysprops_request_args args;
	struct sysprops_copy copy = {};
	struct sysprops_text name;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	if (args.reserved)
		return -SYSPROPS_E_NEWER;
	if (args.type == SYSPROPS_REQUEST_RESET && !args.name_len)
		return -SYSPROPS_E_NAME;
	if (args.type != SYSPROPS_REQUEST_RESET && args.type != SYSPROPS_REQUEST_SYNC &&
	    args.name_len)
		return -SYSPROPS_E_MALFORMED;

	err = check_reply(args.reply) ?: copy_optional_name(&copy, args.name, args.name_len, &name);
	if (!err)
		err = sysprops_request(stream->store, args.type, name, &ticket);
	sysprops_copy_free(&copy);
	return ticket ? await_reply(stream->store, ticket, args.timeout_ms, args.reply) : err;
}

/* Returns NULL, which kvfree() takes, once *@err is set. */
static void *copy_part(int *err, u64 from, u32 count, u32 max_count, size_t size)
{
	void *part = *err ? NULL : sysprops_copy_array(from, count, max_count, size);

	if (!IS_ERR(part))
		return part;
	*err = PTR_ERR(part);
	return NULL;
}

static int ioctl_load_rules(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_rules_source source;
	const struct sysprops_rules_args *args = &source.args;
	int err = sysprops_copy_args(&source.args, sizeof(source.args), arg, RULES_FLAGS);

	if (err)
		return err;

	source.strings =
		copy_part(&err, args->strings, args->strings_size, SYSPROPS_STRINGS_MAX, 1);
	source.labels = copy_part(&err, args->labels, args->label_count, SYSPROPS_LABELS_MAX,
				  sizeof(*source.labels));
	source.contexts = copy_part(&err, args->contexts, args->context_count, SYSPROPS_RULES_MAX,
				    sizeof(*source.contexts));
	source.acl = copy_part(&err, args->acl, args->acl_count, SYSPROPS_RULES_MAX,
			       sizeof(*source.acl));
	if (!err)
		err = sysprops_store_load_rules(stream->store, &source);

	kvfree(source.strings);
	kvfree(source.labels);
	kvfree(source.contexts);
	kvfree(source.acl);
	return err;
}

static int ioctl_attach(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_attach_args args;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	if (args.reserved)
		return -SYSPROPS_E_NEWER;
	if (args.role != SYSPROPS_ROLE_SERVER && args.role != SYSPROPS_ROLE_SAVER)
		return -SYSPROPS_E_FLAGS;
	return sysprops_store_attach(stream, args.role);
}

static int ioctl_answer(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_copy name_copy = {}, text_copy = {};
	struct sysprops_answer_args args;
	struct sysprops_text name, text;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	if (args.reserved)
		return -SYSPROPS_E_NEWER;
	/* From ERESTARTSYS on they are the kernel's own, and must not reach a caller. */
	if (args.error >= ERESTARTSYS)
		return -SYSPROPS_E_MALFORMED;

	err = sysprops_copy_name(&name_copy, args.name, args.name_len, &name);
	if (!err)
		err = sysprops_copy_note(&text_copy, args.text, args.text_len, &text);
	if (!err)
		err = sysprops_store_answer(stream, name, args.serial, args.error, text.data);
	sysprops_copy_free(&name_copy);
	sysprops_copy_free(&text_copy);
	return err;
}

#define SLOT(command) ((command)-SYSPROPS_IOC_SET)

static const struct {
	int (*run)(struct sysprops_stream *stream, void __user *arg);
	bool for_administrator;
	bool only_reads;
} commands[] = {
	[SLOT(SYSPROPS_IOC_SET)] = { ioctl_set },
	[SLOT(SYSPROPS_IOC_DELETE)] = { ioctl_delete },
	[SLOT(SYSPROPS_IOC_BATCH)] = { ioctl_batch },
	[SLOT(SYSPROPS_IOC_WAIT)] = { ioctl_wait, .only_reads = true },
	[SLOT(SYSPROPS_IOC_WATCH)] = { ioctl_watch, .only_reads = true },
	[SLOT(SYSPROPS_IOC_QUERY)] = { ioctl_query, .only_reads = true },
	[SLOT(SYSPROPS_IOC_STATUS)] = { ioctl_status, .only_reads = true },
	[SLOT(SYSPROPS_IOC_REQUEST)] = { ioctl_request },
	[SLOT(SYSPROPS_IOC_LOAD_RULES)] = { ioctl_load_rules, true },
	[SLOT(SYSPROPS_IOC_ATTACH)] = { ioctl_attach, true },
	[SLOT(SYSPROPS_IOC_ANSWER)] = { ioctl_answer, true },
};

long sysprops_ioctl(struct file *file, unsigned int command, unsigned long arg)
{
	unsigned int slot = SLOT(command);
	int err = 0;

	if (slot >= ARRAY_SIZE(commands))
		return -ENOTTY;
	slot = array_index_nospec(slot, ARRAY_SIZE(commands));

	if (!commands[slot].only_reads)
		err = sysprops_device_may_write(file);
	if (!err && commands[slot].for_administrator)
		err = sysprops_may_administer(SYSPROPS_TRYING);
	return err ?: commands[slot].run(file->private_data, (void __user *)arg);
}
