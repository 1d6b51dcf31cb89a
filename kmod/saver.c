// SPDX-License-Identifier: GPL-2.0
/*
 * A name stays here until the daemon says that its latest change is on disk.
 * There is one entry a name, and the value is taken from the store when the
 * daemon reads it. So nothing can overflow, and a dead daemon loses nothing.
 *
 * The unsaved names of all transactions make one group, which the daemon saves
 * whole or not at all. It may take many calls of read(), so it is read as it
 * was at its first event: a name that changes meanwhile keeps a copy.
 */

#include <linux/slab.h>

#include "access.h"
#include "store.h"

struct sysprops_kept_event {
	struct sysprops_event event;
	char value[];
};

struct sysprops_unsaved {
	struct rb_node node;
	struct list_head link;
	struct list_head group_link; /* while it is an unread part of the group */
	struct sysprops_kept_event *kept; /* that part, once the name has changed again */
	u64 serial; /* of the latest change; 0 until the first is committed */
	u64 since; /* changes before this serial are on disk */
	bool failed;
	bool grouped; /* a transaction has changed it */
	/* While it has no property, an entry is bounded by a quota of its own. */
	bool charged;
	kuid_t payer;
	u32 name_len;
	char name[];
};

#define to_unsaved(rb) rb_entry(rb, struct sysprops_unsaved, node)

static struct sysprops_text name_of(const struct sysprops_unsaved *unsaved)
{
	return (struct sysprops_text){ unsaved->name, unsaved->name_len };
}

static int compare_name(const void *name, const struct rb_node *node)
{
	return strcmp(name, to_unsaved(node)->name);
}

static bool sorts_before(struct rb_node *a, const struct rb_node *b)
{
	return compare_name(to_unsaved(a)->name, b) < 0;
}

struct sysprops_unsaved *sysprops_saver_find(struct sysprops_saver *saver,
					     struct sysprops_text name)
{
	return rb_entry_safe(rb_find(name.data, &saver->by_name, compare_name),
			     struct sysprops_unsaved, node);
}

static struct sysprops_event event_of(struct sysprops_store *store,
				      const struct sysprops_unsaved *unsaved)
{
	const struct sysprops_prop *prop;
	struct sysprops_event event = {
		.type = SYSPROPS_EVENT_ERASE,
		.serial = unsaved->serial,
		.name = name_of(unsaved),
		.value = SYSPROPS_TEXT(""),
		.uid = GLOBAL_ROOT_UID,
	};

	prop = sysprops_index_find(&store->table.index, event.name);
	if (prop && prop->origin >= SYSPROPS_ORIGIN_SAVED) {
		event.type = SYSPROPS_EVENT_SAVE;
		event.value = sysprops_prop_value(prop);
	}
	return event;
}

static int keep_event(struct sysprops_store *store, struct sysprops_unsaved *unsaved)
{
	struct sysprops_event event = event_of(store, unsaved);
	struct sysprops_kept_event *kept;

	kept = kmalloc(struct_size(kept, value, event.value.len), GFP_KERNEL);
	if (!kept)
		return -ENOMEM;
	kept->event = event;
	kept->event.value.data = memcpy(kept->value, event.value.data, event.value.len);
	unsaved->kept = kept;
	return 0;
}

static void leave_group(struct sysprops_unsaved *unsaved)
{
	list_del_init(&unsaved->group_link);
	kfree(unsaved->kept);
	unsaved->kept = NULL;
}

static void forget(struct sysprops_store *store, struct sysprops_unsaved *unsaved)
{
	leave_group(unsaved);
	sysprops_refund(&store->quota, unsaved->payer, SYSPROPS_UNSAVED_DELETES, unsaved->charged);
	rb_erase(&unsaved->node, &store->saver.by_name);
	list_del(&unsaved->link);
	store->saver.count--;
	kfree(unsaved);
}

static struct sysprops_unsaved *add(struct sysprops_saver *saver, struct sysprops_text name)
{
	struct sysprops_unsaved *unsaved;

	unsaved = kzalloc(struct_size(unsaved, name, name.len + 1), GFP_KERNEL);
	if (!unsaved)
		return NULL;
	memcpy(unsaved->name, name.data, name.len);
	unsaved->name_len = name.len;
	INIT_LIST_HEAD(&unsaved->link);
	INIT_LIST_HEAD(&unsaved->group_link);
	rb_add(&unsaved->node, &saver->by_name, sorts_before);
	saver->count++;
	return unsaved;
}

static int charge_delete(struct sysprops_store *store, struct sysprops_unsaved *unsaved)
{
	int err;

	if (store->saver.count > 2 * sysprops_limits.max_properties)
		return -SYSPROPS_E_FULL;

	unsaved->payer = sysprops_payer();
	err = sysprops_charge(&store->quota, unsaved->payer, SYSPROPS_UNSAVED_DELETES, 1);
	unsaved->charged = !err;
	return err;
}

struct sysprops_unsaved *sysprops_saver_prepare(struct sysprops_store *store,
						struct sysprops_text name, bool deleting)
{
	struct sysprops_unsaved *unsaved;
	int err = 0;

	unsaved = sysprops_saver_find(&store->saver, name) ?: add(&store->saver, name);
	if (!unsaved)
		return ERR_PTR(-ENOMEM);

	if (!list_empty(&unsaved->group_link) && !unsaved->kept)
		err = keep_event(store, unsaved);
	if (!err && deleting && !unsaved->charged)
		err = charge_delete(store, unsaved);
	if (err) {
		sysprops_saver_cancel(store, unsaved);
		return ERR_PTR(err);
	}
	return unsaved;
}

void sysprops_saver_cancel(struct sysprops_store *store, struct sysprops_unsaved *unsaved)
{
	if (!unsaved->serial)
		forget(store, unsaved);
}

static void hand_over(struct sysprops_saver *saver, struct sysprops_unsaved *unsaved)
{
	unsaved->failed = false;
	list_move_tail(&unsaved->link, &saver->fresh);
	if (saver->stream)
		sysprops_stream_wake(saver->stream);
}

void sysprops_saver_commit(struct sysprops_store *store, struct sysprops_unsaved *unsaved,
			   bool grouped)
{
	unsaved->grouped |= grouped;
	unsaved->serial = sysprops_table_serial(&store->table);
	unsaved->since = unsaved->since ?: unsaved->serial;
	hand_over(&store->saver, unsaved);
}

void sysprops_saver_retry(struct sysprops_saver *saver)
{
	struct sysprops_unsaved *unsaved, *next;

	list_for_each_entry_safe(unsaved, next, &saver->failed, link)
		hand_over(saver, unsaved);
}

static void finish(struct sysprops_ticket *ticket, int cause, const char *text)
{
	list_del(&ticket->save.link);
	ticket->reply.cause = cause;
	sysprops_ticket_finish(ticket, cause ? -SYSPROPS_E_NOT_SAVED : 0, text);
}

static void abandon(struct sysprops_store *store, struct sysprops_ticket *ticket, int cause)
{
	finish(ticket, cause, "");
}

void sysprops_saver_await(struct sysprops_store *store, struct sysprops_unsaved *only,
			  struct sysprops_ticket *ticket)
{
	struct sysprops_saver *saver = &store->saver;

	ticket->abandon = abandon;
	ticket->save.only = only;
	ticket->save.serial = sysprops_table_serial(&store->table);
	ticket->save.remaining = only ? 1 : saver->count;
	ticket->save.may_know_names = only || !sysprops_may_administer(SYSPROPS_ASKING);
	list_add_tail(&ticket->save.link, &saver->tickets);

	if (!ticket->save.remaining || !saver->stream) {
		finish(ticket, ticket->save.remaining ? SYSPROPS_E_NO_DAEMON : 0, "");
		return;
	}

	if (!only)
		sysprops_saver_retry(saver);
	else if (only->failed)
		hand_over(saver, only);
	sysprops_stream_urge(saver->stream);
}

/* Whether the write of @unsaved as it was at @serial is the one that @ticket waits for. */
static bool settles(const struct sysprops_ticket *ticket, const struct sysprops_unsaved *unsaved,
		    u64 serial)
{
	return (!ticket->save.only || ticket->save.only == unsaved) &&
	       unsaved->since <= ticket->save.serial &&
	       serial >= min(ticket->save.serial, unsaved->serial);
}

void sysprops_saver_answer(struct sysprops_store *store, struct sysprops_text name, u64 serial,
			   int error, const char *text)
{
	struct sysprops_saver *saver = &store->saver;
	struct sysprops_unsaved *unsaved = sysprops_saver_find(saver, name);
	struct sysprops_ticket *ticket, *next;

	if (!unsaved || serial < unsaved->since || serial > unsaved->serial)
		return;

	list_for_each_entry_safe(ticket, next, &saver->tickets, save.link) {
		if (!settles(ticket, unsaved, serial))
			continue;
		if (error || !--ticket->save.remaining)
			finish(ticket, error, ticket->save.may_know_names ? text : "");
	}

	if (serial < unsaved->serial) {
		if (!error)
			unsaved->since = serial + 1;
	} else if (error) {
		unsaved->failed = true;
		list_move_tail(&unsaved->link, &saver->failed);
	} else {
		forget(store, unsaved);
	}
}

/* The daemon has found another disk under its directory than the one that it wrote to. */
int sysprops_saver_distrust(struct sysprops_store *store, struct sysprops_text name)
{
	struct sysprops_unsaved *unsaved;
	int err = sysprops_check_name(name.data, name.len);

	if (err || sysprops_saver_find(&store->saver, name))
		return err;
	if (!sysprops_is_persistent(name.data, name.len, store->rules->flags))
		return -SYSPROPS_E_NAME;

	unsaved = sysprops_saver_prepare(store, name, true);
	if (IS_ERR(unsaved))
		return PTR_ERR(unsaved);
	sysprops_store_skip_serial(store, name);
	sysprops_saver_commit(store, unsaved, false);
	return 0;
}

static void gather_group(struct sysprops_saver *saver, struct list_head *from)
{
	struct sysprops_unsaved *unsaved, *next;

	list_for_each_entry_safe(unsaved, next, from, link) {
		if (!unsaved->grouped)
			continue;
		unsaved->failed = false;
		list_move_tail(&unsaved->link, &saver->taken);
		list_add_tail(&unsaved->group_link, &saver->group);
	}
}

/* Returns false if @buffer is full. */
static bool fill_from_group(struct sysprops_store *store, struct sysprops_event_buffer *buffer)
{
	struct sysprops_unsaved *unsaved, *next;

	list_for_each_entry_safe(unsaved, next, &store->saver.group, group_link) {
		struct sysprops_event event =
			unsaved->kept ? unsaved->kept->event : event_of(store, unsaved);

		if (!list_is_singular(&store->saver.group))
			event.flags = SYSPROPS_EVENT_MORE;
		if (!sysprops_event_append(buffer, &event))
			return false;
		leave_group(unsaved);
	}
	return true;
}

static bool saver_fill(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_store *store = stream->store;
	struct sysprops_saver *saver = &store->saver;

	while (fill_from_group(store, buffer)) {
		struct sysprops_unsaved *unsaved;
		struct sysprops_event event;

		unsaved = list_first_entry_or_null(&saver->fresh, struct sysprops_unsaved, link);
		if (!unsaved) {
			WRITE_ONCE(stream->urgent, false);
			return false;
		}
		if (unsaved->grouped) {
			/* A transaction whose save failed may share names with this one. */
			gather_group(saver, &saver->failed);
			gather_group(saver, &saver->fresh);
			continue;
		}

		event = event_of(store, unsaved);
		if (!sysprops_event_append(buffer, &event))
			break;
		list_move_tail(&unsaved->link, &saver->taken);
	}
	return true;
}

static void saver_close(struct sysprops_stream *stream)
{
	struct sysprops_saver *saver = &stream->store->saver;
	struct sysprops_ticket *ticket, *next;

	saver->stream = NULL;
	while (!list_empty(&saver->group))
		leave_group(list_first_entry(&saver->group, struct sysprops_unsaved, group_link));
	list_splice_init(&saver->taken, &saver->fresh);
	sysprops_saver_retry(saver);
	list_for_each_entry_safe(ticket, next, &saver->tickets, save.link)
		finish(ticket, SYSPROPS_E_NO_DAEMON, "");
}

static const struct sysprops_stream_ops saver_ops = {
	.fill = saver_fill,
	.close = saver_close,
	.for_administrator = true,
};

int sysprops_saver_attach(struct sysprops_stream *stream)
{
	struct sysprops_saver *saver = &stream->store->saver;

	if (saver->stream)
		return -SYSPROPS_E_TAKEN;
	saver->stream = stream;
	stream->ops = &saver_ops;
	if (!list_empty(&saver->fresh))
		sysprops_stream_wake(stream);
	return 0;
}

void sysprops_saver_init(struct sysprops_saver *saver)
{
	INIT_LIST_HEAD(&saver->fresh);
	INIT_LIST_HEAD(&saver->taken);
	INIT_LIST_HEAD(&saver->group);
	INIT_LIST_HEAD(&saver->failed);
	INIT_LIST_HEAD(&saver->tickets);
}

void sysprops_saver_destroy(struct sysprops_saver *saver)
{
	struct sysprops_unsaved *unsaved, *next;

	rbtree_postorder_for_each_entry_safe(unsaved, next, &saver->by_name, node)
		kfree(unsaved);
}
