// SPDX-License-Identifier: GPL-2.0
/*
 * A name stays here until the daemon says that its latest change is on disk.
 * There is one entry a name, and the value is taken from the store when the
 * daemon reads it. So nothing can overflow, and a dead daemon loses nothing.
 *
 * The unsaved names of a transaction, and of any that share a name with it, make a
 * group, which the daemon saves whole or not at all. It may take many calls of read(),
 * so it is read as it was at its first event: a name that changes meanwhile keeps a copy.
 */

#include <linux/slab.h>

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
	u64 group; /* 0, or the latest transaction of its group */
	struct list_head peers; /* a ring of that group */
	bool failed;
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

static int keep_event(struct sysprops_store *store, struct sysprops_save *save)
{
	struct sysprops_event event = event_of(store, save->unsaved);
	struct sysprops_kept_event *kept = save->new_kept;
	size_t size = struct_size(kept, value, event.value.len);

	save->new_kept = NULL;
	if (!kept || save->kept_size < size) {
		kfree(kept);
		save->kept_size = size;
		return -EAGAIN;
	}
	kept->event = event;
	kept->event.value.data = memcpy(kept->value, event.value.data, event.value.len);
	save->unsaved->kept = kept;
	save->kept_size = 0;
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
	list_del(&unsaved->peers);
	store->saver.count--;
	kfree(unsaved);
}

int sysprops_save_allocate(struct sysprops_save *save, struct sysprops_text name)
{
	struct sysprops_unsaved *unsaved;

	if (save->kept_size && !save->new_kept) {
		save->new_kept = kmalloc(save->kept_size, GFP_KERNEL);
		if (!save->new_kept)
			return -ENOMEM;
	}
	if (save->new_unsaved)
		return 0;

	unsaved = kzalloc(struct_size(unsaved, name, name.len + 1), GFP_KERNEL);
	if (!unsaved)
		return -ENOMEM;
	memcpy(unsaved->name, name.data, name.len);
	unsaved->name_len = name.len;
	INIT_LIST_HEAD(&unsaved->link);
	INIT_LIST_HEAD(&unsaved->group_link);
	INIT_LIST_HEAD(&unsaved->peers);
	save->new_unsaved = unsaved;
	return 0;
}

void sysprops_save_free(struct sysprops_save *save)
{
	kfree(save->new_unsaved);
	kfree(save->new_kept);
}

static int charge_delete(struct sysprops_store *store, struct sysprops_save *save)
{
	struct sysprops_unsaved *unsaved = save->unsaved;
	int err;

	if (store->saver.count > 2 * sysprops_limits.max_properties)
		return -SYSPROPS_E_FULL;

	unsaved->payer = sysprops_payer();
	err = sysprops_charge(&store->quota, unsaved->payer, SYSPROPS_UNSAVED_DELETES, 1);
	unsaved->charged = !err;
	save->charged = !err;
	return err;
}

int sysprops_saver_reserve(struct sysprops_store *store, struct sysprops_save *save,
			   struct sysprops_text name, bool deleting)
{
	int err = 0;

	lockdep_assert_held(&store->lock);

	save->charged = false;
	save->unsaved = sysprops_saver_find(&store->saver, name);
	if (!save->unsaved) {
		swap(save->unsaved, save->new_unsaved);
		rb_add(&save->unsaved->node, &store->saver.by_name, sorts_before);
		store->saver.count++;
	}

	if (!list_empty(&save->unsaved->group_link) && !save->unsaved->kept)
		err = keep_event(store, save);
	if (!err && deleting && !save->unsaved->charged)
		err = charge_delete(store, save);
	if (err)
		sysprops_saver_cancel(store, save);
	return err;
}

/* A copy that was kept stays, since it is of the value that the name still has. */
void sysprops_saver_cancel(struct sysprops_store *store, struct sysprops_save *save)
{
	struct sysprops_unsaved *unsaved = save->unsaved;

	lockdep_assert_held(&store->lock);

	if (save->charged) {
		sysprops_refund(&store->quota, unsaved->payer, SYSPROPS_UNSAVED_DELETES, 1);
		unsaved->charged = false;
	}
	if (!unsaved->serial) {
		rb_erase(&unsaved->node, &store->saver.by_name);
		store->saver.count--;
		save->new_unsaved = unsaved;
	}
}

static void hand_over(struct sysprops_saver *saver, struct sysprops_unsaved *unsaved)
{
	unsaved->failed = false;
	list_move_tail(&unsaved->link, &saver->fresh);
	if (saver->stream)
		sysprops_stream_wake(saver->stream);
}

/* If @unsaved is in an earlier group, all names of that group join too. */
static void join_group(struct sysprops_saver *saver, struct sysprops_unsaved *unsaved, u64 group)
{
	struct sysprops_unsaved *peer;
	LIST_HEAD(ring);

	if (unsaved->group == group)
		return;
	list_add_tail(&ring, &unsaved->peers);
	list_for_each_entry(peer, &ring, peers)
		peer->group = group;

	if (saver->newest_group == group) {
		list_splice_tail(&ring, &saver->newest_member->peers);
	} else {
		list_del(&ring);
		saver->newest_group = group;
		saver->newest_member = unsaved;
	}
}

void sysprops_saver_commit(struct sysprops_store *store, struct sysprops_save *save, u64 group)
{
	struct sysprops_unsaved *unsaved = save->unsaved;

	lockdep_assert_held(&store->lock);

	if (group)
		join_group(&store->saver, unsaved, group);
	unsaved->serial = store->table.serial;
	unsaved->since = unsaved->since ?: unsaved->serial;
	hand_over(&store->saver, unsaved);
}

void sysprops_saver_retry(struct sysprops_store *store)
{
	struct sysprops_unsaved *unsaved, *next;

	lockdep_assert_held(&store->lock);

	list_for_each_entry_safe(unsaved, next, &store->saver.failed, link)
		hand_over(&store->saver, unsaved);
}

static void finish(struct sysprops_ticket *ticket, int cause, const char *text)
{
	list_del(&ticket->save.link);
	ticket->reply.cause = cause;
	sysprops_ticket_finish(ticket, cause ? -SYSPROPS_E_NOT_SAVED : 0, text);
}

static void abandon(struct sysprops_store *store, struct sysprops_ticket *ticket, int cause)
{
	finish(ticket, cause == ERESTARTNOINTR ? EINTR : cause, "");
	if (cause == ERESTARTNOINTR)
		ticket->result = -ERESTARTNOINTR;
}

void sysprops_saver_await(struct sysprops_store *store, struct sysprops_unsaved *only,
			  struct sysprops_ticket *ticket)
{
	struct sysprops_saver *saver = &store->saver;

	lockdep_assert_held(&store->lock);

	ticket->abandon = abandon;
	ticket->save.only = only;
	ticket->save.serial = only ? only->serial : store->table.serial;
	ticket->save.remaining = only ? 1 : saver->count;
	list_add_tail(&ticket->save.link, &saver->tickets);

	if (!ticket->save.remaining || !saver->stream) {
		finish(ticket, ticket->save.remaining ? SYSPROPS_E_NO_DAEMON : 0, "");
		return;
	}

	if (!only)
		sysprops_saver_retry(store);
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

	lockdep_assert_held(&store->lock);

	if (!unsaved || serial < unsaved->since || serial > unsaved->serial)
		return;
	/* One that is to be read again as part of a group will be answered again, and counts then. */
	if (serial == unsaved->serial && !list_empty(&unsaved->group_link))
		return;

	list_for_each_entry_safe(ticket, next, &saver->tickets, save.link) {
		if (!settles(ticket, unsaved, serial))
			continue;
		if (error || !--ticket->save.remaining)
			finish(ticket, error, text);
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

static int mark_unsaved(struct sysprops_store *store, struct sysprops_save *save,
			struct sysprops_text name)
{
	int err;

	if (sysprops_saver_find(&store->saver, name))
		return 0;
	if (!sysprops_is_persistent(name.data, name.len, store->rules->flags))
		return -SYSPROPS_E_NAME;
	err = sysprops_saver_reserve(store, save, name, true);
	if (err)
		return err;

	/* No value changes, but the daemon's answer needs a serial to be told by. */
	store->table.serial++;
	sysprops_table_publish(&store->table);
	sysprops_saver_commit(store, save, 0);
	return 0;
}

int sysprops_saver_resave(struct sysprops_store *store, struct sysprops_text name)
{
	struct sysprops_save save = {};
	int err = sysprops_save_allocate(&save, name);

	if (err)
		return err;
	do {
		sysprops_store_lock(store);
		err = mark_unsaved(store, &save, name);
		sysprops_store_unlock(store);
	} while (sysprops_quota_try_again(&store->quota, &err));

	sysprops_waiters_wake(&store->waiters, name);
	sysprops_save_free(&save);
	return err;
}

static void take_into_group(struct sysprops_saver *saver, struct sysprops_unsaved *unsaved)
{
	unsaved->failed = false;
	list_move_tail(&unsaved->link, &saver->taken);
	list_add_tail(&unsaved->group_link, &saver->group);
}

/* Also those whose last save has failed or is unanswered, since it may yet fail. */
static void gather_group(struct sysprops_saver *saver, struct sysprops_unsaved *first)
{
	struct sysprops_unsaved *peer;

	take_into_group(saver, first);
	list_for_each_entry(peer, &first->peers, peers)
		take_into_group(saver, peer);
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

	lockdep_assert_held(&stream->store->lock);

	while (fill_from_group(store, buffer)) {
		struct sysprops_unsaved *unsaved;
		struct sysprops_event event;

		unsaved = list_first_entry_or_null(&saver->fresh, struct sysprops_unsaved, link);
		if (!unsaved) {
			WRITE_ONCE(stream->urgent, false);
			return false;
		}
		if (unsaved->group) {
			/* What is in @buffer can then be answered before it is gathered again. */
			if (buffer->used)
				break;
			gather_group(saver, unsaved);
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

	lockdep_assert_held(&stream->store->lock);

	saver->stream = NULL;
	while (!list_empty(&saver->group))
		leave_group(list_first_entry(&saver->group, struct sysprops_unsaved, group_link));
	list_splice_init(&saver->taken, &saver->fresh);
	sysprops_saver_retry(stream->store);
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

	lockdep_assert_held(&stream->store->lock);

	if (saver->stream)
		return -SYSPROPS_E_TAKEN;
	saver->stream = stream;
	WRITE_ONCE(stream->ops, &saver_ops);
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
