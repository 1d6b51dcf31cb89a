// SPDX-License-Identifier: MIT
/* Sets, deletes and requests. The module judges them; nothing is checked twice here. */

#include <errno.h>
#include <stdlib.h>

#include "device.h"

/* Few enough for a small stack, and enough for the system call not to matter. */
#define BATCH_SIZE 32

/* A longer transaction is put together on the heap. */
#define CHANGES_ON_STACK 16

static struct sysprops_change_args args_for(const struct sysprops_change *change)
{
	return (struct sysprops_change_args){
		.size = sizeof(struct sysprops_change_args),
		.flags = change->flags | (change->expected ? SYSPROPS_CHANGE_IF_EQUAL : 0),
		.name = sysprops_address(change->name),
		.name_len = sysprops_length(change->name, SYSPROPS_NAME_MAX),
		.value = sysprops_address(change->value),
		.value_len = sysprops_length(change->value, SYSPROPS_VALUE_MAX),
		.expected = sysprops_address(change->expected),
		.expected_len = sysprops_length(change->expected, SYSPROPS_VALUE_MAX),
		.note = sysprops_address(change->note),
		.note_len = sysprops_length(change->note, SYSPROPS_TEXT_MAX),
		.peer_fd = change->peer_fd,
		.timeout_ms = change->timeout_ms,
	};
}

static bool is_newer(const struct sysprops_change *change)
{
	return change->reserved[0] || change->reserved[1] || change->reserved[2];
}

static __u64 blank_reply(struct sysprops_reply *reply)
{
	if (reply) {
		reply->cause = 0;
		reply->text[0] = '\0';
	}
	return sysprops_address(reply);
}

int sysprops_apply(const struct sysprops_change *change, struct sysprops_reply *reply)
{
	struct sysprops_change_args args = args_for(change);

	args.reply = blank_reply(reply);
	if (is_newer(change))
		return -SYSPROPS_E_NEWER;
	return sysprops_ioctl(change->value ? SYSPROPS_IOC_SET : SYSPROPS_IOC_DELETE, &args);
}

int sysprops_set(const char *name, const char *value)
{
	struct sysprops_change_args args =
		args_for(&(struct sysprops_change){ .name = name, .value = value });

	return sysprops_ioctl(SYSPROPS_IOC_SET, &args);
}

int sysprops_delete(const char *name)
{
	return sysprops_apply(&(struct sysprops_change){ .name = name }, NULL);
}

int sysprops_set_many(const struct sysprops_change *changes, size_t count, int *results)
{
	struct sysprops_change_args batch[BATCH_SIZE];
	int refused = 0;

	for (size_t i = 0; i < count; i++) {
		if (is_newer(&changes[i]))
			return -SYSPROPS_E_NEWER;
		if (!changes[i].value)
			return -SYSPROPS_E_MALFORMED;
	}

	for (size_t done = 0; done < count; done += BATCH_SIZE) {
		struct sysprops_batch_args args = {
			.size = sizeof(args),
			.changes = sysprops_address(batch),
			.results = sysprops_address(results + done),
			.count = count - done < BATCH_SIZE ? count - done : BATCH_SIZE,
			.stride = sizeof(batch[0]),
		};
		int result;

		for (size_t i = 0; i < args.count; i++)
			batch[i] = args_for(&changes[done + i]);
		result = sysprops_ioctl(SYSPROPS_IOC_BATCH, &args);
		if (result < 0)
			return result;
		refused += result;
	}
	return refused;
}

static int transact(const struct sysprops_change *changes, struct sysprops_change_args *elements,
		    struct sysprops_transaction_args *args)
{
	for (__u32 i = 0; i < args->count; i++) {
		if (is_newer(&changes[i])) {
			args->failed = i;
			return -SYSPROPS_E_NEWER;
		}
		elements[i] = args_for(&changes[i]);
		if (!changes[i].value && !(changes[i].flags & SYSPROPS_CHANGE_COMPARE))
			elements[i].flags |= SYSPROPS_CHANGE_DELETE;
		if (changes[i].timeout_ms > args->timeout_ms)
			args->timeout_ms = changes[i].timeout_ms;
		elements[i].timeout_ms = 0;
	}
	args->changes = sysprops_address(elements);
	return sysprops_ioctl(SYSPROPS_IOC_TRANSACT, args);
}

int sysprops_transact(const struct sysprops_change *changes, size_t count, size_t *failed,
		      struct sysprops_reply *reply)
{
	struct sysprops_change_args few[CHANGES_ON_STACK], *many = NULL;
	struct sysprops_transaction_args args = {
		.size = sizeof(args),
		.reply = blank_reply(reply),
		.count = count,
		.stride = sizeof(few[0]),
		.failed = count,
	};
	int saved_errno = errno, err;

	if (count > SYSPROPS_TRANSACTION_MAX) {
		err = -SYSPROPS_E_MALFORMED;
	} else if (count <= CHANGES_ON_STACK) {
		err = transact(changes, few, &args);
	} else {
		many = calloc(count, sizeof(*many));
		err = many ? transact(changes, many, &args) : -ENOMEM;
		free(many);
	}
	if (failed)
		*failed = args.failed;
	errno = saved_errno;
	return err;
}

int sysprops_request(enum sysprops_request_type type, const char *name, uint32_t timeout_ms,
		     struct sysprops_reply *reply)
{
	struct sysprops_request_args args = {
		.size = sizeof(args),
		.type = type,
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
		.reply = blank_reply(reply),
		.timeout_ms = timeout_ms,
	};
	int err = sysprops_ioctl(SYSPROPS_IOC_REQUEST, &args);

	if (err || type != SYSPROPS_REQUEST_RESET)
		return err;
	args.type = SYSPROPS_REQUEST_SYNC;
	return sysprops_ioctl(SYSPROPS_IOC_REQUEST, &args);
}
