// SPDX-License-Identifier: GPL-2.0
/* Copies and checks each call's arguments, so that other files see only kernel memory. */

#include <linux/log2.h>
#include <linux/nospec.h>
#include <linux/pagemap.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "access.h"
#include "compat.h"
#include "device.h"
#include "ioctl.h"
#include "peer.h"
#include "query.h"
#include "request.h"
#include "role.h"
#include "store.h"
#include "usercopy.h"

#define WAIT_FLAGS (SYSPROPS_WAIT_TIMEOUT | SYSPROPS_WAIT_EVENTS)

#define RULES_FLAGS                                                                         \
	(SYSPROPS_RULES_NO_ACL | SYSPROPS_RULES_NO_READ_CONTROL | SYSPROPS_RULES_STRIP_RO | \
	 SYSPROPS_RULES_NET_CHANGE | SYSPROPS_RULES_NEXT_BOOT)

int sysprops_await_reply(struct sysprops_store *store, struct sysprops_ticket *ticket,
			 u32 timeout_ms, u64 reply)
{
	int err = sysprops_ticket_await(store, ticket, timeout_ms);
	size_t size = offsetof(struct sysprops_reply, text) + strlen(ticket->reply.text) + 1;

	if (reply && copy_to_user(sysprops_user_pointer(reply), &ticket->reply, size) && !err)
		err = -EFAULT;
	kfree(ticket);
	return err;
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
static int copy_out(void __user *to, size_t to_size, const void *from, size_t size)
{
	size = min(size, to_size);
	return copy_to_user(to, from, size) || clear_user(to + size, to_size - size) ? -EFAULT : 0;
}

static int run_query(struct sysprops_store *store, const struct sysprops_query_args *args,
		     const int *peer_fd)
{
	bool audit_read = args->flags & SYSPROPS_QUERY_AUDIT_READ;
	struct sysprops_explanation *answer;
	struct sysprops_copy copy = {};
	struct sysprops_text name;
	struct sysprops_peer peer;
	int err;

	if (args->explanation_size > SZ_64K)
		return -SYSPROPS_E_MALFORMED;
	answer = kvzalloc(sizeof(*answer), GFP_KERNEL_ACCOUNT);
	if (!answer)
		return -ENOMEM;

	err = sysprops_copy_name(&copy, args->name, args->name_len, &name);
	if (!err && peer_fd)
		err = sysprops_peer_become(&peer, *peer_fd);
	if (!err) {
		err = sysprops_explain(store, name, audit_read, answer);
		if (peer_fd)
			sysprops_peer_revert(&peer);
	}
	if (!err)
		err = copy_out(sysprops_user_pointer(args->explanation), args->explanation_size,
			       answer, sizeof(*answer));
	sysprops_copy_free(&copy);
	kvfree(answer);
	return err;
}

static int ioctl_query(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_query_args args;

	return sysprops_copy_args(&args, sizeof(args), arg, SYSPROPS_QUERY_AUDIT_READ) ?:
		       run_query(stream->store, &args, NULL);
}

static int ioctl_query_peer(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_peer_query_args args;
	int err = sysprops_copy_args(&args, sizeof(args), arg, SYSPROPS_QUERY_AUDIT_READ);

	if (err)
		return err;
	if (args.reserved)
		return -SYSPROPS_E_NEWER;
	return run_query(stream->store, &args.query, &args.peer_fd);
}

static int ioctl_status(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_status_args args;
	int err = sysprops_copy_args(&args, sizeof(args), arg, 0);

	if (err)
		return err;
	sysprops_status(stream->store, &args);
	return copy_out(arg, sizeof(args), &args, sizeof(args));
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
	    args.type != SYSPROPS_REQUEST_COMMAND && args.name_len)
		return -SYSPROPS_E_MALFORMED;

	err = sysprops_clear_reply(args.reply);
	if (err)
		return err;
	if (args.type == SYSPROPS_REQUEST_COMMAND)
		err = sysprops_copy_name(&copy, args.name, args.name_len, &name);
	else
		err = copy_optional_name(&copy, args.name, args.name_len, &name);
	if (!err)
		err = sysprops_request(stream->store, args.type, name, &ticket);
	sysprops_copy_free(&copy);
	return ticket ? sysprops_await_reply(stream->store, ticket, args.timeout_ms, args.reply) :
			err;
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
	return sysprops_role_attach(stream, args.role);
}

/* Version 1.0 had no flag for this, and a saver of that version gives the serial 0 instead. */
static bool asks_to_resave(struct sysprops_stream *stream, const struct sysprops_answer_args *args)
{
	return (args->flags & SYSPROPS_ANSWER_RESAVE) ||
	       (!args->serial && sysprops_is_saver(stream));
}

static int ioctl_answer(struct sysprops_stream *stream, void __user *arg)
{
	struct sysprops_copy name_copy = {}, text_copy = {};
	struct sysprops_answer_args args;
	struct sysprops_text name, text;
	int err = sysprops_copy_args(&args, sizeof(args), arg, SYSPROPS_ANSWER_RESAVE);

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
	if (!err && asks_to_resave(stream, &args))
		err = sysprops_role_resave(stream, name);
	else if (!err)
		err = sysprops_role_answer(stream, name, args.serial, args.error, text.data);
	sysprops_copy_free(&name_copy);
	sysprops_copy_free(&text_copy);
	return err;
}

/* @reply_at is where the arguments have their reply, or 0. */
static noinline int refuse_writing(const void __user *arg, u32 reply_at)
{
	static const char reason[] =
		"a security module such as AppArmor denies this program write access to the device";
	u64 reply;
	u32 size;

	if (!reply_at || get_user(size, (const u32 __user *)arg) ||
	    size < reply_at + sizeof(reply) ||
	    copy_from_user(&reply, arg + reply_at, sizeof(reply)))
		return -EACCES;
	return sysprops_clear_reply(reply) ?: sysprops_give_reason(reason, reply, -EACCES);
}

#define SLOT(command) ((command)-SYSPROPS_IOC_SET)
#define WITH_REPLY(kind) .reply_at = offsetof(struct sysprops_##kind##_args, reply)

static const struct {
	int (*run)(struct sysprops_stream *stream, void __user *arg);
	bool for_administrator;
	bool only_reads;
	u32 reply_at;
} commands[] = {
	[SLOT(SYSPROPS_IOC_SET)] = { sysprops_ioctl_set, WITH_REPLY(change) },
	[SLOT(SYSPROPS_IOC_DELETE)] = { sysprops_ioctl_delete, WITH_REPLY(change) },
	[SLOT(SYSPROPS_IOC_BATCH)] = { sysprops_ioctl_batch },
	[SLOT(SYSPROPS_IOC_WAIT)] = { ioctl_wait, .only_reads = true },
	[SLOT(SYSPROPS_IOC_WATCH)] = { ioctl_watch, .only_reads = true },
	[SLOT(SYSPROPS_IOC_QUERY)] = { ioctl_query, .only_reads = true },
	[SLOT(SYSPROPS_IOC_STATUS)] = { ioctl_status, .only_reads = true },
	[SLOT(SYSPROPS_IOC_REQUEST)] = { ioctl_request, WITH_REPLY(request) },
	[SLOT(SYSPROPS_IOC_LOAD_RULES)] = { ioctl_load_rules, true },
	[SLOT(SYSPROPS_IOC_ATTACH)] = { ioctl_attach, true },
	[SLOT(SYSPROPS_IOC_ANSWER)] = { ioctl_answer, true },
	[SLOT(SYSPROPS_IOC_TRANSACT)] = { sysprops_ioctl_transact, WITH_REPLY(transaction) },
	[SLOT(SYSPROPS_IOC_QUERY_PEER)] = { ioctl_query_peer, true, .only_reads = true },
};

long sysprops_ioctl(struct file *file, unsigned int command, unsigned long arg)
{
	unsigned int slot = SLOT(command);
	int err = 0;

	if (slot >= ARRAY_SIZE(commands))
		return -ENOTTY;
	slot = array_index_nospec(slot, ARRAY_SIZE(commands));
	if (!commands[slot].run)
		return -ENOTTY;

	if (!commands[slot].only_reads)
		err = sysprops_device_may_write(file);
	if (unlikely(err == -EACCES))
		return refuse_writing((void __user *)arg, commands[slot].reply_at);
	if (!err && commands[slot].for_administrator)
		err = sysprops_may_administer(SYSPROPS_AUDIT);
	return err ?: commands[slot].run(file->private_data, (void __user *)arg);
}
