// SPDX-License-Identifier: MIT
/* Watches and the daemon's roles: descriptors that events are read from. */

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "deadline.h"
#include "device.h"

struct sysprops_stream {
	int fd;
	uint32_t flags;
	size_t next;
	size_t end;
	char events[16 << 10] __attribute__((aligned(8)));
};

static int start(unsigned long command, const void *args, struct sysprops_stream **stream)
{
	int saved_errno = errno;
	int fd = sysprops_open_exclusive();
	int err = fd < 0 ? fd : sysprops_ioctl_on(fd, command, args);

	*stream = err ? NULL : calloc(1, sizeof(**stream));
	errno = saved_errno;
	if (*stream) {
		(*stream)->fd = fd;
		return 0;
	}

	if (fd >= 0)
		sysprops_close(fd);
	return err ? err : -ENOMEM;
}

int sysprops_watch_with(const char *const *strings, size_t count, size_t queue_size, uint32_t flags,
			struct sysprops_stream **stream)
{
	struct sysprops_watch_args args = {
		.size = sizeof(args),
		.flags = flags,
		.queue_size = queue_size,
	};
	int saved_errno = errno, err;
	char *joined, *end;

	*stream = NULL;
	if (count > SYSPROPS_WATCH_NAMES_MAX || queue_size > SYSPROPS_WATCH_QUEUE_MAX)
		return -SYSPROPS_E_MALFORMED;
	for (size_t i = 0; i < count; i++) {
		if (strlen(strings[i]) > SYSPROPS_NAME_MAX)
			return -SYSPROPS_E_NAME_LONG;
		args.prefixes_len += strlen(strings[i]) + 1;
	}

	joined = end = malloc(args.prefixes_len + 1);
	for (size_t i = 0; joined && i < count; i++)
		end = stpcpy(end, strings[i]) + 1;
	args.prefixes = (uintptr_t)joined;
	err = joined ? start(SYSPROPS_IOC_WATCH, &args, stream) : -ENOMEM;
	free(joined);
	errno = saved_errno;
	return err;
}

int sysprops_watch(const char *const *prefixes, size_t count, size_t queue_size,
		   struct sysprops_stream **stream)
{
	return sysprops_watch_with(prefixes, count, queue_size, 0, stream);
}

int sysprops_attach(enum sysprops_role role, struct sysprops_stream **stream)
{
	struct sysprops_attach_args args = { .size = sizeof(args), .role = role };

	return start(SYSPROPS_IOC_ATTACH, &args, stream);
}

int sysprops_answer(struct sysprops_stream *stream, uint64_t serial, const char *name, int error,
		    const char *text)
{
	struct sysprops_answer_args args = {
		.size = sizeof(args),
		.serial = serial,
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
		.text = sysprops_address(text),
		.text_len = sysprops_length(text, SYSPROPS_TEXT_MAX),
		.error = abs(error),
	};

	return sysprops_ioctl_on(stream->fd, SYSPROPS_IOC_ANSWER, &args);
}

int sysprops_resave(struct sysprops_stream *stream, const char *name)
{
	struct sysprops_answer_args args = {
		.size = sizeof(args),
		.flags = SYSPROPS_ANSWER_RESAVE,
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
	};

	return sysprops_ioctl_on(stream->fd, SYSPROPS_IOC_ANSWER, &args);
}

int sysprops_stream_fd(const struct sysprops_stream *stream)
{
	return stream->fd;
}

uint32_t sysprops_stream_flags(const struct sysprops_stream *stream)
{
	return stream->flags;
}

static int refill(struct sysprops_stream *stream, int64_t deadline)
{
	struct pollfd readable = { .fd = stream->fd, .events = POLLIN };

	for (;;) {
		ssize_t size = read(stream->fd, stream->events, sizeof(stream->events));
		int64_t left;

		if (size > 0) {
			stream->next = 0;
			stream->end = size;
			return 0;
		}
		if (!size)
			return -SYSPROPS_E_DESCRIPTOR;
		if (errno != EAGAIN && errno != EINTR)
			return -errno;

		left = sysprops_ms_left(deadline);
		if (!left)
			return -SYSPROPS_E_TIMEOUT;
		if (poll(&readable, 1, left > INT_MAX ? INT_MAX : (int)left) < 0 && errno != EINTR)
			return -errno;
	}
}

int sysprops_stream_next(struct sysprops_stream *stream, struct sysprops_event *event,
			 int64_t timeout_ms)
{
	const struct sysprops_event_header *header;
	const char *name;

	if (stream->next == stream->end) {
		int saved_errno = errno;
		int err = refill(stream, sysprops_deadline(timeout_ms));

		errno = saved_errno;
		if (err)
			return err;
	}

	header = (const void *)(stream->events + stream->next);
	name = (const char *)header + header->name_offset;
	stream->next += header->size;
	stream->flags = header->flags;
	*event = (struct sysprops_event){
		.type = header->type,
		.name = name,
		.value = name + header->name_len + 1,
		.value_len = header->value_len,
		.serial = header->serial,
		.pid = header->pid,
		.uid = header->uid,
	};
	return 0;
}

void sysprops_stream_close(struct sysprops_stream *stream)
{
	if (stream)
		sysprops_close(stream->fd);
	free(stream);
}
