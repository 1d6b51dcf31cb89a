// SPDX-License-Identifier: GPL-2.0
/* A request is judged as the set or the read that it amounts to. */

#include <linux/pid.h>
#include <linux/slab.h>

#include "access.h"
#include "change.h"
#include "request.h"
#include "store.h"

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

int sysprops_send_message(struct sysprops_store *store, const struct sysprops_rules *rules,
			  struct sysprops_text name, struct sysprops_text value, struct pid *pid,
			  struct sysprops_ticket **ticket)
{
	bool is_ctl = sysprops_text_starts(name, SYSPROPS_CTL_PREFIX);
	struct sysprops_event event = {
		.type = is_ctl ? SYSPROPS_EVENT_CTL : SYSPROPS_EVENT_POWER,
		.name = name,
		.value = value,
		.pid = pid,
		.uid = current_euid(),
	};
	int err;

	if (!is_ctl) {
		err = sysprops_may_set_to(rules, sysprops_rules_match(rules, name), name, value);
		return err ?: sysprops_server_submit(store, &event, NULL);
	}

	/* Here the value is part of the name that is judged, so it comes first. */
	err = sysprops_check_value(value.data, value.len);
	if (!err)
		err = sysprops_may_control(rules, name, value);
	return err ?: submit(store, &event, ticket);
}

/* Whether a name is unsaved, and why, is for those who may read it or set it. */
static int may_sync(struct sysprops_rules *rules, struct sysprops_text name)
{
	struct sysprops_name_rules matched = sysprops_rules_match(rules, name);
	int err = sysprops_may_set(rules, matched, name, SYSPROPS_NOAUDIT);
	struct sysprops_audience audience;

	if (!err || err == -ENOMEM)
		return err;
	sysprops_rules_audience(rules, matched.context, name, SYSPROPS_TEXT(""), &audience);
	return sysprops_may_read(&audience, name.data, SYSPROPS_AUDIT);
}

static int request_sync(struct sysprops_store *store, struct sysprops_rules *rules,
			struct sysprops_text name, struct sysprops_ticket **result)
{
	int err = name.len ? may_sync(rules, name) : 0;
	struct sysprops_unsaved *only = NULL;
	struct sysprops_ticket *ticket;

	if (err)
		return err;
	ticket = sysprops_ticket_new();
	if (!ticket)
		return -ENOMEM;
	ticket->hides_text = !name.len && sysprops_may_administer(SYSPROPS_NOAUDIT);

	sysprops_store_lock(store);
	if (name.len)
		only = sysprops_saver_find(&store->saver, name);
	if (only || !name.len) {
		sysprops_saver_await(store, only, ticket);
		swap(*result, ticket);
	}
	sysprops_store_unlock(store);
	kfree(ticket);
	return 0;
}

static bool is_set(struct sysprops_store *store, struct sysprops_text name)
{
	bool found;

	sysprops_store_lock(store);
	found = sysprops_index_find(&store->table.index, name);
	sysprops_store_unlock(store);
	return found;
}

static int judge_as_set(struct sysprops_store *store, const struct sysprops_rules *rules,
			struct sysprops_text name)
{
	int err;

	if (sysprops_is_message(name.data, name.len))
		return -SYSPROPS_E_NOT_STORED;

	err = sysprops_may_set(rules, sysprops_rules_match(rules, name), name, SYSPROPS_AUDIT);
	if (!err && sysprops_text_starts(name, SYSPROPS_RO_PREFIX) && is_set(store, name))
		err = -SYSPROPS_E_READ_ONLY;
	if (err)
		sysprops_note_refusal(store, name, 0, task_tgid(current), err);
	return err;
}

static int request_retry(struct sysprops_store *store)
{
	int err = sysprops_may_administer(SYSPROPS_AUDIT);

	if (err)
		return err;
	sysprops_store_lock(store);
	sysprops_saver_retry(store);
	sysprops_store_unlock(store);
	return 0;
}

static int judge_request(struct sysprops_store *store, struct sysprops_rules *rules,
			 enum sysprops_request_type type, struct sysprops_text name,
			 struct sysprops_ticket **ticket)
{
	struct sysprops_event event = {
		.name = name,
		.value = SYSPROPS_TEXT(""),
		.pid = task_tgid(current),
		.uid = current_euid(),
	};
	int err = 0;

	switch (type) {
	case SYSPROPS_REQUEST_SYNC:
		return request_sync(store, rules, name, ticket);
	case SYSPROPS_REQUEST_RETRY:
		return request_retry(store);
	case SYSPROPS_REQUEST_RESET:
		event.type = SYSPROPS_EVENT_RESET;
		err = judge_as_set(store, rules, name);
		break;
	case SYSPROPS_REQUEST_RELOAD:
		event.type = SYSPROPS_EVENT_RELOAD;
		err = judge_as_set(store, rules, SYSPROPS_TEXT(SYSPROPS_RELOAD_POLICY));
		break;
	case SYSPROPS_REQUEST_REPORT:
		event.type = SYSPROPS_EVENT_REPORT;
		err = sysprops_may_administer(SYSPROPS_NOAUDIT);
		break;
	case SYSPROPS_REQUEST_COMMAND:
		event.type = SYSPROPS_EVENT_COMMAND;
		swap(event.name, event.value);
		err = sysprops_may_administer(SYSPROPS_AUDIT);
		break;
	case SYSPROPS_REQUEST_CHECKPOINT:
		event.type = SYSPROPS_EVENT_CHECKPOINT;
		break;
	case SYSPROPS_REQUEST_LOCATE:
		event.type = SYSPROPS_EVENT_LOCATE;
		break;
	default:
		return -SYSPROPS_E_FLAGS;
	}
	return err ?: submit(store, &event, ticket);
}

int sysprops_request(struct sysprops_store *store, enum sysprops_request_type type,
		     struct sysprops_text name, struct sysprops_ticket **ticket)
{
	struct sysprops_rules *rules = sysprops_store_rules(store);
	int err = judge_request(store, rules, type, name, ticket);

	sysprops_rules_put(rules);
	return err;
}
