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
#include "watch_private.h"

void sysprops_watch_put(struct sysprops_watch *watch)
{
	if (!refcount_dec_and_test(&watch->refs))
		return;
	put_cred(watch->cred);
	put_pid_ns(watch->pid_ns);
	kvfree(watch->queue_memory);
	kvfree(watch->strings);
	kvfree(watch);
}

static bool watch_fill(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_event_header *last = NULL, next;
	struct kfifo *queue = &stream->watch->queue;

	lockdep_assert_held(&stream->store->lock);

	while (kfifo_out_peek(queue, &next, sizeof(next))) {
		if (last && (next.flags & EVENT_CONTINUES))
			last->flags = SYSPROPS_EVENT_MORE;
		if (next.size > buffer->size - buffer->used)
			return true;
		last = (void *)buffer->data + buffer->used;
		buffer->used += kfifo_out(queue, (void *)last, next.size);
		last->flags = 0;
	}
	return false;
}

static int may_have_event(struct sysprops_rules *rules, const struct sysprops_event_header *header)
{
	const char *text = (const char *)header + header->name_offset;
	struct sysprops_text name = { text, header->name_len };
	struct sysprops_text value = { text + name.len + 1, header->value_len };
	struct sysprops_audience audience;

	if (header->type == SYSPROPS_EVENT_OVERFLOW)
		return 0;
	sysprops_rules_audience(rules, NULL, name, value, &audience);
	return sysprops_may_read(&audience, NULL, SYSPROPS_NOAUDIT);
}

static void turn_into_overflow(struct sysprops_event_header *header)
{
	*header = (struct sysprops_event_header){
		.size = OVERFLOW_SIZE,
		.flags = header->flags,
		.serial = header->serial,
		.type = SYSPROPS_EVENT_OVERFLOW,
		.name_offset = sizeof(*header),
	};
	memset((char *)header + sizeof(*header), 0, OVERFLOW_SIZE - sizeof(*header));
}

/* The descriptor may have changed hands, and the rules too, since an event was queued. */
static void watch_filter(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_rules *rules = sysprops_store_rules(stream->store);
	struct sysprops_event_header *last = NULL;
	size_t end = buffer->used;

	buffer->used = 0;
	for (size_t at = 0; at < end;) {
		struct sysprops_event_header *header = (void *)buffer->data + at;
		int err = may_have_event(rules, header);

		at += header->size;
		/* If it cannot be told whether this one was due, report a loss. */
		if (err == -ENOMEM)
			turn_into_overflow(header);
		if (!err || err == -ENOMEM) {
			last = memmove(buffer->data + buffer->used, header, header->size);
			buffer->used += last->size;
		} else if (last) {
			last->flags &= header->flags;
		}
	}
	sysprops_rules_put(rules);
}

static unsigned int *counts_by_len(struct sysprops_watches *watches,
				   const struct sysprops_watch *watch)
{
	return watch->flags & SYSPROPS_WATCH_NAMES ? watches->names_of_len :
						     watches->prefixes_of_len;
}

static void watch_close(struct sysprops_stream *stream)
{
	struct sysprops_store *store = stream->store;
	struct sysprops_watches *watches = &store->watches;
	struct sysprops_watch *watch = stream->watch;

	lockdep_assert_held(&stream->store->lock);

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
}

static void watch_release(struct sysprops_stream *stream)
{
	sysprops_watch_put(stream->watch);
}

static const struct sysprops_stream_ops watch_ops = {
	.fill = watch_fill,
	.filter = watch_filter,
	.close = watch_close,
	.release = watch_release,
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

/* Whether another string matches all that @own does. Of two that are equal, the first stays. */
static bool is_covered(const char *strings, unsigned int count, struct sysprops_text own, u32 flags)
{
	for (const char *other = strings; count--; other += strlen(other) + 1) {
		size_t len = strlen(other);
		bool wider = len < own.len && !(flags & SYSPROPS_WATCH_NAMES);

		if ((wider || (len == own.len && other < own.data)) &&
		    !memcmp(other, own.data, len))
			return true;
	}
	return false;
}

/* A change then meets a user's watch at most once, which bounds its time under the lock. */
static void read_prefixes(struct sysprops_watch *watch, unsigned int count, u64 key)
{
	const char *next = watch->strings;

	for (unsigned int i = 0; i < count; i++, next += strlen(next) + 1) {
		struct prefix prefix = { .watch = watch,
					 .text = { next, strlen(next) },
					 .hash = hash_of_empty(key) };

		if (count <= SYSPROPS_WATCH_PREFIXES_MAX &&
		    is_covered(watch->strings, count, prefix.text, watch->flags))
			continue;
		if (watch->flags & SYSPROPS_WATCH_NAMES)
			prefix.hash = hash_whole(key, prefix.text);
		else
			for (u32 at = 0; at < prefix.text.len; at++)
				prefix.hash = extend_hash(key, prefix.hash, next[at]);
		watch->prefixes[watch->prefix_count++] = prefix;
	}
}

static struct sysprops_watch *new_watch(const char *prefixes, u32 size, u32 queue_size, u32 flags,
					u64 key)
{
	int count = count_prefixes(prefixes, size, flags);
	struct sysprops_watch *watch;

	if (count < 0)
		return ERR_PTR(count);
	watch = kvzalloc(struct_size(watch, prefixes, count), GFP_KERNEL_ACCOUNT);
	if (!watch)
		return ERR_PTR(-ENOMEM);

	refcount_set(&watch->refs, 1);
	watch->cred = get_current_cred();
	watch->pid_ns = get_pid_ns(task_active_pid_ns(current));
	watch->payer = sysprops_payer();
	watch->flags = flags;
	watch->strings = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	watch->queue_memory = kvmalloc(queue_size, GFP_KERNEL_ACCOUNT);
	if (!watch->strings || !watch->queue_memory ||
	    kfifo_init(&watch->queue, watch->queue_memory, queue_size)) {
		sysprops_watch_put(watch);
		return ERR_PTR(-ENOMEM);
	}
	memcpy(watch->strings, prefixes, size);
	read_prefixes(watch, count, key);
	return watch;
}

static void enter_prefixes(struct sysprops_watches *watches, struct sysprops_watch *watch)
{
	for (unsigned int i = 0; i < watch->prefix_count; i++) {
		struct prefix *prefix = &watch->prefixes[i];

		if (!(watch->flags & SYSPROPS_WATCH_NAMES))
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

	lockdep_assert_held(&stream->store->lock);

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
	WRITE_ONCE(stream->ops, &watch_ops);
	enter_prefixes(&stream->store->watches, watch);
	return 0;
}

int sysprops_watch_start(struct sysprops_stream *stream, const char *prefixes, u32 prefixes_len,
			 u32 queue_size, u32 flags)
{
	u64 key = stream->store->watches.key;
	struct sysprops_watch *watch;
	int err;

	watch = prefixes_len ? new_watch(prefixes, prefixes_len, queue_size, flags, key) :
			       new_watch("", 1, queue_size, flags & ~SYSPROPS_WATCH_NAMES, key);
	if (IS_ERR(watch))
		return PTR_ERR(watch);

	if (!sysprops_is_root(watch->payer) &&
	    wait_event_killable(stream->store->settled,
				!READ_ONCE(stream->store->watches.held_off))) {
		sysprops_watch_put(watch);
		return -EINTR;
	}

	do {
		sysprops_store_lock(stream->store);
		err = install(stream, watch);
		sysprops_store_unlock(stream->store);
	} while (sysprops_quota_try_again(&stream->store->quota, &err));

	if (err)
		sysprops_watch_put(watch);
	return err;
}
