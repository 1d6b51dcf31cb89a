// SPDX-License-Identifier: GPL-2.0
/* What watches and the daemon's roles have in common: the event format, and read(). */

#include <linux/pagemap.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "access.h"
#include "store.h"

#define EVENT_TEXT_MAX ALIGN(SYSPROPS_NAME_MAX + 1 + SYSPROPS_VALUE_MAX + 1, 8)

static_assert(sizeof(struct sysprops_event_header) + EVENT_TEXT_MAX <= SYSPROPS_EVENT_MAX);

struct sysprops_event_header sysprops_event_header(const struct sysprops_event *event,
						   struct pid_namespace *pid_ns,
						   struct user_namespace *user_ns)
{
	const u16 name_offset = sizeof(struct sysprops_event_header);

	return (struct sysprops_event_header){
		.size = ALIGN(name_offset + event->name.len + 1 + event->value.len + 1, 8),
		.flags = event->flags,
		.serial = event->serial,
		.pid = pid_nr_ns(event->pid, pid_ns),
		.uid = from_kuid_munged(user_ns, event->uid),
		.type = event->type,
		.name_offset = name_offset,
		.name_len = event->name.len,
		.value_len = event->value.len,
	};
}

bool sysprops_event_append(struct sysprops_event_buffer *buffer, const struct sysprops_event *event)
{
	struct sysprops_event_header header =
		sysprops_event_header(event, task_active_pid_ns(current), current_user_ns());
	char *start = buffer->data + buffer->used;
	char *name = start + header.name_offset;

	if (header.size > buffer->size - buffer->used)
		return false;

	memset(start, 0, header.size);
	memcpy(start, &header, sizeof(header));
	memcpy(name, event->name.data, event->name.len);
	memcpy(name + event->name.len + 1, event->value.data, event->value.len);
	buffer->used += header.size;
	return true;
}

void sysprops_wakeups_init(struct sysprops_wakeups *wakeups)
{
	spin_lock_init(&wakeups->lock);
	INIT_LIST_HEAD(&wakeups->streams);
}

void sysprops_wakeups_run(struct sysprops_wakeups *wakeups)
{
	bool more;

	do {
		struct sysprops_stream *stream;

		spin_lock(&wakeups->lock);
		stream = list_first_entry_or_null(&wakeups->streams, typeof(*stream), wakeup_link);
		if (stream) {
			list_del_init(&stream->wakeup_link);
			wake_up_interruptible_poll(&stream->wait, stream->wakeup_events);
			stream->wakeup_events = 0;
		}
		more = !list_empty(&wakeups->streams);
		spin_unlock(&wakeups->lock);
	} while (more);
}

static void wake_after_unlock(struct sysprops_stream *stream, __poll_t events)
{
	struct sysprops_wakeups *wakeups = &stream->store->wakeups;

	lockdep_assert_held(&stream->store->lock);

	spin_lock(&wakeups->lock);
	stream->wakeup_events |= events;
	list_move_tail(&stream->wakeup_link, &wakeups->streams);
	spin_unlock(&wakeups->lock);
}

void sysprops_stream_wake(struct sysprops_stream *stream)
{
	if (stream->ready)
		return;
	WRITE_ONCE(stream->ready, true);
	wake_after_unlock(stream, EPOLLIN | EPOLLRDNORM);
}

void sysprops_stream_urge(struct sysprops_stream *stream)
{
	if (!stream->ready || stream->urgent)
		return;
	WRITE_ONCE(stream->urgent, true);
	wake_after_unlock(stream, EPOLLPRI);
}

/* Returns whether the stream has more, or an error. */
static int take_events(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	const struct sysprops_stream_ops *ops = READ_ONCE(stream->ops);
	bool more;

	if (!ops)
		return -SYSPROPS_E_DESCRIPTOR;
	if (ops->for_administrator) {
		int err = sysprops_may_administer(SYSPROPS_AUDIT);

		if (err)
			return err;
	}

	sysprops_store_lock(stream->store);
	more = ops->fill(stream, buffer);
	WRITE_ONCE(stream->ready, more);
	sysprops_store_unlock(stream->store);

	if (ops->filter)
		ops->filter(stream, buffer);
	return more;
}

static int await_events(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer,
			bool may_sleep)
{
	for (;;) {
		int more = take_events(stream, buffer);
		int err;

		if (more < 0 || buffer->used)
			return min(more, 0);
		if (!more && !may_sleep)
			return -EAGAIN;
		if (more && signal_pending(current))
			return -ERESTARTSYS;
		cond_resched();
		err = more ? 0 : wait_event_interruptible(stream->wait, READ_ONCE(stream->ready));
		if (err)
			return err;
	}
}

/* The daemon reads twice for each durable set, and a new buffer may have to be zeroed each time. */
static void put_buffer(struct sysprops_stream *stream, char *data)
{
	const struct sysprops_stream_ops *ops = READ_ONCE(stream->ops);

	kvfree(ops && ops->for_administrator ? xchg(&stream->spare_buffer, data) : data);
}

/* The copy out can stall for as long as the reader likes, so it is made with no lock held. */
ssize_t sysprops_stream_read(struct sysprops_stream *stream, char __user *to, size_t size,
			     bool may_sleep)
{
	struct sysprops_event_buffer buffer = { .size = min_t(size_t, size, SYSPROPS_READ_MAX) };
	int err;

	if (size < SYSPROPS_EVENT_MAX)
		return -SYSPROPS_E_MALFORMED;
	/* Events cannot be put back, so find a bad buffer before taking any. */
	if (fault_in_writeable(to, buffer.size))
		return -EFAULT;

	buffer.data = xchg(&stream->spare_buffer, NULL) ?:
			      kvmalloc(SYSPROPS_READ_MAX, GFP_KERNEL_ACCOUNT);
	if (!buffer.data)
		return -ENOMEM;

	err = await_events(stream, &buffer, may_sleep);
	if (!err && copy_to_user(to, buffer.data, buffer.used))
		err = -EFAULT;
	put_buffer(stream, buffer.data);
	return err ? err : (ssize_t)buffer.used;
}

struct sysprops_stream *sysprops_stream_new(struct sysprops_store *store)
{
	struct sysprops_stream *stream = kzalloc(sizeof(*stream), GFP_KERNEL_ACCOUNT);

	if (stream) {
		stream->store = store;
		INIT_LIST_HEAD(&stream->wakeup_link);
		init_waitqueue_head(&stream->wait);
	}
	return stream;
}

static void close_source(struct sysprops_stream *stream)
{
	struct sysprops_store *store = stream->store;

	sysprops_store_lock(store);
	stream->ops->close(stream);
	sysprops_store_unlock(store);

	/* Another task may be about to wake it, or be doing so. */
	spin_lock(&store->wakeups.lock);
	list_del(&stream->wakeup_link);
	spin_unlock(&store->wakeups.lock);

	if (stream->ops->release)
		stream->ops->release(stream);
}

void sysprops_stream_free(struct sysprops_stream *stream)
{
	if (stream->ops)
		close_source(stream);
	kvfree(stream->spare_buffer);
	kfree(stream);
}
