// SPDX-License-Identifier: GPL-2.0
/* The order is: name, ACL, SELinux, value and type, write-once, store, notify. */

#include <linux/pid.h>
#include <linux/slab.h>

#include "access.h"
#include "change.h"
#include "commit.h"
#include "store.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static int submit(struct sysprops_store *store, const struct sysprops_event *event,
		  struct sysprops_ticket **ticket)
{
	int err;

	*ticket = sysprops_ticket_new();
	if (!*ticket)
		return -ENOMEM;

	err = sysprops_server_submit(store, event, *ticket);
	if (err) {
		kfree(*ticket);
		*ticket = NULL;
	}
	return err;
}

static __always_inline int judge_set(struct sysprops_store *store,
				     const struct sysprops_change *change,
				     struct sysprops_match match)
{
	const struct sysprops_context *context = match.context;
	struct sysprops_text value = change->value;
	int err;

	err = sysprops_may_set(store->rules, match, change->name, SYSPROPS_TRYING);
	if (!err)
		err = sysprops_check_value(value.data, value.len);
	if (err)
		return err;
	if (!sysprops_is_of_type(value.data, value.len, context->type, context->type_spelling))
		return -SYSPROPS_E_TYPE;
	return 0;
}

static noinline int send_message(struct sysprops_store *store, const struct sysprops_change *change,
				 struct sysprops_ticket **ticket)
{
	bool is_ctl = sysprops_text_starts(change->name, SYSPROPS_CTL_PREFIX);
	struct sysprops_event event = {
		.type = is_ctl ? SYSPROPS_EVENT_CTL : SYSPROPS_EVENT_POWER,
		.name = change->name,
		.value = change->value,
		.pid = change->pid,
		.uid = current_euid(),
	};
	int err;

	if (change->deleting || !change->may_wait ||
	    (change->flags & (SYSPROPS_CHANGE_ORIGINS | SYSPROPS_CHANGE_CONDITIONS)))
		return -SYSPROPS_E_NOT_STORED;

	if (!is_ctl) {
		err = judge_set(store, change, sysprops_rules_match(store->rules, change->name));
		return err ?: sysprops_server_submit(store, &event, NULL);
	}

	/* Here the value is part of the name that is judged, so it comes first. */
	err = sysprops_check_value(change->value.data, change->value.len);
	if (!err)
		err = sysprops_may_control(store->rules, change->name, change->value);
	return err ?: submit(store, &event, ticket);
}

static int check_conditions(struct sysprops_store *store, const struct sysprops_change *change,
			    const struct sysprops_prop *prop)
{
	struct sysprops_text value;
	int err;

	if (change->flags & SYSPROPS_CHANGE_IF_UNSET)
		return prop ? -SYSPROPS_E_MISMATCH : 0;

	/* A comparison is a read. */
	value = prop ? sysprops_prop_value(prop) : SYSPROPS_TEXT("");
	err = sysprops_may_read(sysprops_rules_heap(store->rules, change->name, value),
				change->name.data, SYSPROPS_TRYING);
	if (err)
		return err;
	return sysprops_text_equal(value, change->expected) ? 0 : -SYSPROPS_E_MISMATCH;
}

/* What is loaded from files never undoes what was done on purpose. */
static bool is_outranked(struct sysprops_store *store, const struct sysprops_change *change,
			 const struct sysprops_prop *prop)
{
	return (change->flags & (SYSPROPS_CHANGE_DEFAULT | SYSPROPS_CHANGE_SAVED)) &&
	       ((prop && prop->origin > sysprops_change_origin(change)) ||
		sysprops_saver_find(&store->saver, change->name));
}

static int judge_and_commit(struct sysprops_store *store, const struct sysprops_change *change,
			    struct sysprops_ticket **ticket)
{
	struct sysprops_text name = change->name;
	struct sysprops_prop *prop = sysprops_index_find(&store->table.index, name);
	struct sysprops_match match;
	int err;

	/* What was found out about a name when it was added still holds. */
	if (prop) {
		match = prop->match;
	} else {
		err = sysprops_check_name(name.data, name.len);
		if (err)
			return err;
		if (sysprops_is_message(name.data, name.len))
			return send_message(store, change, ticket);
		match = sysprops_rules_match(store->rules, name);
	}

	err = judge_set(store, change, match);
	if (err)
		return err;
	if (prop && sysprops_text_starts(name, SYSPROPS_RO_PREFIX))
		return -SYSPROPS_E_READ_ONLY;
	if (is_outranked(store, change, prop))
		return -SYSPROPS_E_OUTRANKED;
	if (change->flags & SYSPROPS_CHANGE_CONDITIONS) {
		err = check_conditions(store, change, prop);
		if (err)
			return err;
	}
	return sysprops_commit(store, change, prop, match, ticket);
}

static void note_refusal(struct sysprops_store *store, struct sysprops_text name, u32 value_len,
			 struct pid *pid, int err)
{
	/* An illegal name could forge lines in the trace. */
	if (err == -SYSPROPS_E_NAME)
		name = SYSPROPS_TEXT("");

	store->refusals++;
	sysprops_record_refusal(err, name, pid);
	trace_sysprops_refusal(name.data, name.len, value_len, err);
}

int sysprops_change(struct sysprops_store *store, const struct sysprops_change *change,
		    struct sysprops_ticket **ticket)
{
	struct sysprops_text name = change->name;
	int err = sysprops_store_lock(store);

	if (err)
		return err;

	err = judge_and_commit(store, change, ticket);
	if (unlikely(err)) {
		/* To be outranked is the ordinary end of a default. */
		if (err != -SYSPROPS_E_OUTRANKED)
			note_refusal(store, name, change->value.len, change->pid, err);
	} else if (change->deleting) {
		trace_sysprops_delete(name.data, name.len, 0, 0);
	} else {
		trace_sysprops_set(name.data, name.len, change->value.len, 0);
	}

	sysprops_store_unlock(store);
	return err;
}

/* Whether a name is unsaved, and why, is for those who may read it or set it. */
static int may_sync(struct sysprops_store *store, struct sysprops_text name)
{
	struct sysprops_match match = sysprops_rules_match(store->rules, name);
	int err = sysprops_may_set(store->rules, match, name, SYSPROPS_ASKING);

	if (!err || err == -ENOMEM)
		return err;
	return sysprops_may_read(
		sysprops_context_heap(store->rules, match.context, name, SYSPROPS_TEXT("")),
		name.data, SYSPROPS_TRYING);
}

static int request_sync(struct sysprops_store *store, struct sysprops_text name,
			struct sysprops_ticket **ticket)
{
	struct sysprops_unsaved *only = NULL;

	if (name.len) {
		int err = may_sync(store, name);

		if (err)
			return err;
		only = sysprops_saver_find(&store->saver, name);
		if (!only)
			return 0;
	}

	*ticket = sysprops_ticket_new();
	if (!*ticket)
		return -ENOMEM;
	sysprops_saver_await(store, only, *ticket);
	return 0;
}

static int may_have_set(struct sysprops_store *store, struct sysprops_text name)
{
	int err;

	if (sysprops_is_message(name.data, name.len))
		return -SYSPROPS_E_NOT_STORED;

	err = sysprops_may_set(store->rules, sysprops_rules_match(store->rules, name), name,
			       SYSPROPS_TRYING);
	if (!err && sysprops_text_starts(name, SYSPROPS_RO_PREFIX))
		err = -SYSPROPS_E_READ_ONLY;
	if (err)
		note_refusal(store, name, 0, task_tgid(current), err);
	return err;
}

static int judge_request(struct sysprops_store *store, enum sysprops_request_type type,
			 struct sysprops_text name, struct sysprops_ticket **ticket)
{
	struct sysprops_event event = {
		.name = name,
		.value = SYSPROPS_TEXT(""),
		.pid = task_tgid(current),
		.uid = current_euid(),
	};
	int err;

	switch (type) {
	case SYSPROPS_REQUEST_SYNC:
		return request_sync(store, name, ticket);
	case SYSPROPS_REQUEST_RESET:
		event.type = SYSPROPS_EVENT_RESET;
		err = may_have_set(store, name);
		break;
	case SYSPROPS_REQUEST_RELOAD:
		event.type = SYSPROPS_EVENT_RELOAD;
		err = may_have_set(store, SYSPROPS_TEXT(SYSPROPS_RELOAD_POLICY));
		break;
	case SYSPROPS_REQUEST_REPORT:
		event.type = SYSPROPS_EVENT_REPORT;
		err = sysprops_may_administer(SYSPROPS_ASKING);
		break;
	case SYSPROPS_REQUEST_CHECKPOINT:
		event.type = SYSPROPS_EVENT_CHECKPOINT;
		return submit(store, &event, ticket);
	case SYSPROPS_REQUEST_LOCATE:
		event.type = SYSPROPS_EVENT_LOCATE;
		return submit(store, &event, ticket);
	case SYSPROPS_REQUEST_RETRY:
		err = sysprops_may_administer(SYSPROPS_TRYING);
		if (!err)
			sysprops_saver_retry(&store->saver);
		return err;
	default:
		return -SYSPROPS_E_FLAGS;
	}
	return err ?: submit(store, &event, ticket);
}

/* @name is legal, or empty where the request needs none. */
int sysprops_request(struct sysprops_store *store, enum sysprops_request_type type,
		     struct sysprops_text name, struct sysprops_ticket **ticket)
{
	int err = sysprops_store_lock(store);

	if (err)
		return err;
	err = judge_request(store, type, name, ticket);
	sysprops_store_unlock(store);
	return err;
}
