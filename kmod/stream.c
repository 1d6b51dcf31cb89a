// SPDX-License-Identifier: GPL-2.0
/* What watches and the daemon's roles have in common: the event format, and read(). */

#include <linux/pagemap.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>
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

void sysprops_stream_wake(struct sysprops_stream *stream)
{
	lockdep_assert_held(&stream->store->lock);

	if (stream->ready)
		return;
	WRITE_ONCE(stream->ready, true);
	wake_up_interruptible_poll(&stream->wait, EPOLLIN | EPOLLRDNORM);
}

void sysprops_stream_urge(struct sysprops_stream *stream)
{
	lockdep_assert_held(&stream->store->lock);

	if (!stream->ready || stream->urgent)
		return;
	WRITE_ONCE(stream->urgent, true);
	wake_up_interruptible_poll(&stream->wait, EPOLLPRI);
}

static int take_events(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	int err = sysprops_store_lock(stream->store);

	if (err)
		return err;

	if (!stream->ops)
		err = -SYSPROPS_E_DESCRIPTOR;
	else if (stream->ops->for_administrator)
		err = sysprops_may_administer(SYSPROPS_TRYING);
	if (!err)
		WRITE_ONCE(stream->ready, stream->ops->fill(stream, buffer));

	sysprops_store_unlock(stream->store);
	return err;
}

static int await_events(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer,
			bool may_sleep)
{
	for (;;) {
		int err = take_events(stream, buffer);

		if (err || buffer->used)
			return err;
		if (!may_sleep)
			return -EAGAIN;
		err = wait_event_interruptible(stream->wait, READ_ONCE(stream->ready));
		if (err)
			return err;
	}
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

	buffer.data = kvmalloc(buffer.size, GFP_KERNEL_ACCOUNT);
	if (!buffer.data)
		return -ENOMEM;

	err = await_events(stream, &buffer, may_sleep);
	if (!err && copy_to_user(to, buffer.data, buffer.used))
		err = -EFAULT;
	kvfree(buffer.data);
	return err ? err : (ssize_t)buffer.used;
}

struct sysprops_stream *sysprops_stream_new(struct sysprops_store *store)
{
	struct sysprops_stream *stream = kzalloc(sizeof(*stream), GFP_KERNEL_ACCOUNT);

	if (stream) {
		stream->store = store;
		init_waitqueue_head(&stream->wait);
	}
	return stream;
}

void sysprops_stream_free(struct sysprops_stream *stream)
{
	if (stream->ops) {
		mutex_lock(&stream->store->lock);
		stream->ops->close(stream);
		mutex_unlock(&stream->store->lock);
	}
	kfree(stream);
}
