// SPDX-License-Identifier: GPL-2.0
/*
 * Prefixes are hashed, so a set costs the same however many watches it does not
 * concern. Each queue is allocated whole, and paid for, by whoever asks for it.
 */

#include <linux/kfifo.h>
#include <linux/pid_namespace.h>
#include <linux/slab.h>

#include "access.h"
#include "store.h"

/* An overflow event, for which there is always room. */
#define OVERFLOW_SIZE (sizeof(struct sysprops_event_header) + 8)

struct prefix {
	struct hlist_node link;
	struct sysprops_watch *watch;
	struct sysprops_text text;
	u32 hash;
};

struct sysprops_watch {
	struct sysprops_stream *stream;
	const struct cred *cred;
	struct pid_namespace *pid_ns;
	kuid_t payer;
	u32 flags;
	bool overflowed; /* the last event queued says so */
	u64 last_serial; /* two prefixes may match one change */
	struct kfifo queue;
	void *queue_memory;
	char *strings;
	unsigned int prefix_count;
	struct prefix prefixes[];
};

static u32 extend_hash(u32 hash, char next)
{
	return hash * 33 + (u8)next;
}

static u32 hash_whole(struct sysprops_text name)
{
	return sysprops_hash(GOLDEN_RATIO_64, name.data, name.len);
}

static void put(struct sysprops_watch *watch, const struct sysprops_event *event,
		const struct sysprops_event_header *header)
{
	static const char padding[8];
	unsigned int text_size = event->name.len + 1 + event->value.len;

	kfifo_in(&watch->queue, header, sizeof(*header));
	kfifo_in(&watch->queue, event->name.data, event->name.len + 1);
	kfifo_in(&watch->queue, event->value.data, event->value.len);
	kfifo_in(&watch->queue, padding, header->size - sizeof(*header) - text_size);
	sysprops_stream_wake(watch->stream);
}

static struct sysprops_event_header header_for(const struct sysprops_watch *watch,
					       const struct sysprops_event *event)
{
	struct sysprops_event_header header =
		sysprops_event_header(event, watch->pid_ns, watch->cred->user_ns);
	struct task_struct *setter;

	if (watch->flags & SYSPROPS_WATCH_SESSIONS) {
		rcu_read_lock();
		setter = pid_task(event->pid, PIDTYPE_PID);
		header.pid = setter ? task_session_nr_ns(setter, watch->pid_ns) : 0;
		rcu_read_unlock();
	}
	return header;
}

static void put_overflow(struct sysprops_watch *watch, u64 serial)
{
	struct sysprops_event event = {
		.type = SYSPROPS_EVENT_OVERFLOW,
		.serial = serial,
		.name = SYSPROPS_TEXT(""),
		.value = SYSPROPS_TEXT(""),
		.uid = GLOBAL_ROOT_UID,
	};
	struct sysprops_event_header header = header_for(watch, &event);

	if (watch->overflowed && !kfifo_is_empty(&watch->queue))
		return;
	watch->overflowed = true;
	watch->stream->store->watches.overflows++;
	put(watch, &event, &header);
}

/* Even waking a watch would let its owner spell out a protected name, prefix by prefix. */
static void offer(struct sysprops_watch *watch, const struct sysprops_event *event,
		  const struct sysprops_heap *heap)
{
	struct sysprops_event_header header;
	const struct cred *setter;
	int err;

	setter = override_creds(watch->cred);
	err = sysprops_may_read(heap, NULL, SYSPROPS_ASKING);
	revert_creds(setter);
	if (err && err != -ENOMEM)
		return;

	header = header_for(watch, event);
	if (err || header.size + OVERFLOW_SIZE > kfifo_avail(&watch->queue)) {
		put_overflow(watch, event->serial);
	} else {
		watch->overflowed = false;
		put(watch, event, &header);
	}
}

/* To the watches that have the first @len bytes of the name, which have this @hash. */
static __always_inline void offer_to_matches(struct sysprops_store *store,
					     const struct sysprops_event *event,
					     const struct sysprops_context *context,
					     unsigned int len, u32 hash)
{
	struct prefix *prefix;

	hash_for_each_possible(store->watches.prefixes, prefix, link, hash) {
		struct sysprops_watch *watch = prefix->watch;

		if (prefix->hash != hash || prefix->text.len != len ||
		    watch->last_serial == event->serial ||
		    (watch->flags & SYSPROPS_WATCH_NAMES && len != event->name.len) ||
		    memcmp(prefix->text.data, event->name.data, len))
			continue;
		watch->last_serial = event->serial;
		offer(watch, event,
		      sysprops_context_heap(store->rules, context, event->name, event->value));
	}
}

void sysprops_watch_notify(struct sysprops_store *store, const struct sysprops_event *event,
			   const struct sysprops_context *context)
{
	const struct sysprops_watches *watches = &store->watches;
	unsigned int last = min(event->name.len, watches->longest);
	u32 hash = 0;

	if (watches->names_of_len[event->name.len])
		offer_to_matches(store, event, context, event->name.len, hash_whole(event->name));
	for (unsigned int len = 0; len <= last; hash = extend_hash(hash, event->name.data[len++]))
		if (watches->prefixes_of_len[len])
			offer_to_matches(store, event, context, len, hash);
}

static unsigned int *counts_by_len(struct sysprops_watches *watches,
				   const struct sysprops_watch *watch)
{
	return watch->flags & SYSPROPS_WATCH_NAMES ? watches->names_of_len :
						     watches->prefixes_of_len;
}

/* The descriptor may have changed hands, and the rules too, since the event was queued. */
static void keep_if_readable(struct sysprops_store *store, struct sysprops_event_header *header,
			     struct sysprops_event_buffer *buffer)
{
	char *text = (char *)header + header->name_offset;
	struct sysprops_text name = { text, header->name_len };
	struct sysprops_text value = { text + name.len + 1, header->value_len };
	int err = 0;

	if (header->type != SYSPROPS_EVENT_OVERFLOW)
		err = sysprops_may_read(sysprops_rules_heap(store->rules, name, value), NULL,
					SYSPROPS_ASKING);

	if (err == -ENOMEM) {
		/* It cannot be told whether this one was due, so report a loss. */
		*header = (struct sysprops_event_header){
			.size = OVERFLOW_SIZE,
			.serial = header->serial,
			.type = SYSPROPS_EVENT_OVERFLOW,
			.name_offset = sizeof(*header),
		};
		memset(text, 0, OVERFLOW_SIZE - sizeof(*header));
	} else if (err) {
		return;
	}
	buffer->used += header->size;
}

static bool watch_fill(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_watch *watch = stream->watch;
	u32 size;

	while (kfifo_out_peek(&watch->queue, &size, sizeof(size))) {
		void *next = buffer->data + buffer->used;

		if (size > buffer->size - buffer->used)
			return true;
		if (kfifo_out(&watch->queue, next, size) == size)
			keep_if_readable(stream->store, next, buffer);
		cond_resched();
	}
	return false;
}

static void free_watch(struct sysprops_watch *watch)
{
	put_cred(watch->cred);
	put_pid_ns(watch->pid_ns);
	kvfree(watch->queue_memory);
	kvfree(watch->strings);
	kvfree(watch);
}

static void watch_close(struct sysprops_stream *stream)
{
	struct sysprops_store *store = stream->store;
	struct sysprops_watches *watches = &store->watches;
	struct sysprops_watch *watch = stream->watch;

	for (unsigned int i = 0; i < watch->prefix_count; i++) {
		hash_del(&watch->prefixes[i].link);
		counts_by_len(watches, watch)[watch->prefixes[i].text.len]--;
	}
	while (watches->longest && !watches->prefixes_of_len[watches->longest])
		watches->longest--;
	watches->count--;

	sysprops_refund(&store->quota, watch->payer, SYSPROPS_WATCHES, 1);
	sysprops_refund(&store->quota, watch->payer, SYSPROPS_QUEUE_BYTES,
			kfifo_size(&watch->queue));
	free_watch(watch);
}

static const struct sysprops_stream_ops watch_ops = {
	.fill = watch_fill,
	.close = watch_close,
};

u32 sysprops_watch_limit(u32 flags)
{
	if (flags & SYSPROPS_WATCH_NAMES && sysprops_is_root(sysprops_payer()))
		return SYSPROPS_WATCH_NAMES_MAX;
	return SYSPROPS_WATCH_PREFIXES_MAX;
}

static int count_prefixes(const char *prefixes, u32 size, u32 flags)
{
	int count = 0;

	if (prefixes[size - 1])
		return -SYSPROPS_E_MALFORMED;
	for (u32 at = 0, len; at < size; at += len + 1, count++) {
		len = strlen(prefixes + at);
		if (len > SYSPROPS_NAME_MAX)
			return -SYSPROPS_E_NAME_LONG;
	}
	return count > sysprops_watch_limit(flags) ? -SYSPROPS_E_MALFORMED : count;
}

static struct sysprops_watch *new_watch(const char *prefixes, u32 size, u32 queue_size, u32 flags)
{
	int count = count_prefixes(prefixes, size, flags);
	struct sysprops_watch *watch;

	if (count < 0)
		return ERR_PTR(count);
	watch = kvzalloc(struct_size(watch, prefixes, count), GFP_KERNEL_ACCOUNT);
	if (!watch)
		return ERR_PTR(-ENOMEM);

	watch->cred = get_current_cred();
	watch->pid_ns = get_pid_ns(task_active_pid_ns(current));
	watch->payer = sysprops_payer();
	watch->flags = flags;
	watch->prefix_count = count;
	watch->strings = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	watch->queue_memory = kvmalloc(queue_size, GFP_KERNEL_ACCOUNT);
	if (!watch->strings || !watch->queue_memory ||
	    kfifo_init(&watch->queue, watch->queue_memory, queue_size)) {
		free_watch(watch);
		return ERR_PTR(-ENOMEM);
	}
	memcpy(watch->strings, prefixes, size);
	return watch;
}

static void enter_prefixes(struct sysprops_watches *watches, struct sysprops_watch *watch)
{
	const char *next = watch->strings;

	for (unsigned int i = 0; i < watch->prefix_count; i++, next++) {
		struct prefix *prefix = &watch->prefixes[i];

		prefix->watch = watch;
		prefix->text = (struct sysprops_text){ next, strlen(next) };
		for (; *next; next++)
			prefix->hash = extend_hash(prefix->hash, *next);
		if (watch->flags & SYSPROPS_WATCH_NAMES)
			prefix->hash = hash_whole(prefix->text);
		else
			watches->longest = max(watches->longest, prefix->text.len);

		hash_add(watches->prefixes, &prefix->link, prefix->hash);
		counts_by_len(watches, watch)[prefix->text.len]++;
	}
	watches->count++;
}

static int install(struct sysprops_stream *stream, struct sysprops_watch *watch)
{
	struct sysprops_quota *quota = &stream->store->quota;
	int err;

	if (stream->ops)
		return -SYSPROPS_E_TAKEN;

	err = sysprops_charge(quota, watch->payer, SYSPROPS_WATCHES, 1);
	if (err)
		return err;
	err = sysprops_charge(quota, watch->payer, SYSPROPS_QUEUE_BYTES, kfifo_size(&watch->queue));
	if (err) {
		sysprops_refund(quota, watch->payer, SYSPROPS_WATCHES, 1);
		return err;
	}

	watch->stream = stream;
	stream->watch = watch;
	stream->ops = &watch_ops;
	enter_prefixes(&stream->store->watches, watch);
	return 0;
}

int sysprops_watch_start(struct sysprops_stream *stream, const char *prefixes, u32 prefixes_len,
			 u32 queue_size, u32 flags)
{
	struct sysprops_watch *watch;
	int err;

	watch = prefixes_len ? new_watch(prefixes, prefixes_len, queue_size, flags) :
			       new_watch("", 1, queue_size, flags & ~SYSPROPS_WATCH_NAMES);
	if (IS_ERR(watch))
		return PTR_ERR(watch);

	err = sysprops_store_lock(stream->store);
	if (!err) {
		err = install(stream, watch);
		sysprops_store_unlock(stream->store);
	}
	if (err)
		free_watch(watch);
	return err;
}
