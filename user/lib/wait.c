// SPDX-License-Identifier: MIT
/* Waiting for a serial or a value. */

#include "area.h"
#include <common/syntax.h>

#include "deadline.h"
#include "device.h"

/* Returns 0 once the serial differs from @serial, or @watch, if any, has events. */
static int wait_until(const char *name, uint64_t *serial, int64_t deadline,
		      const struct sysprops_stream *watch)
{
	struct sysprops_wait_args args = {
		.size = sizeof(args),
		.flags = (deadline == SYSPROPS_NO_DEADLINE ? 0 : SYSPROPS_WAIT_TIMEOUT) |
			 (watch ? SYSPROPS_WAIT_EVENTS : 0),
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
		.serial = *serial,
	};
	int err;

	if (name && !*name)
		return -SYSPROPS_E_NAME;

	do {
		if (args.flags & SYSPROPS_WAIT_TIMEOUT)
			args.timeout_ns = sysprops_ms_left(deadline) * NS_PER_MS;
		err = watch ? sysprops_ioctl_on(sysprops_stream_fd(watch), SYSPROPS_IOC_WAIT,
						&args) :
			      sysprops_ioctl(SYSPROPS_IOC_WAIT, &args);
	} while (err == -EINTR);

	if (!err)
		*serial = args.serial;
	return err;
}

int sysprops_wait(const char *name, uint64_t *serial, int64_t timeout_ms)
{
	return wait_until(name, serial, sysprops_deadline(timeout_ms), NULL);
}

static bool satisfies(bool is_set, const char *value, const char *wanted)
{
	return wanted ? !strcmp(value, wanted) : is_set;
}

/* Returns 1 if the watch holds a change to the value that is wanted, 0 if not, or an error. */
static int saw_in_passing(struct sysprops_stream *watch, const char *name, const char *wanted)
{
	struct sysprops_event event;
	int err;

	while (!(err = sysprops_stream_next(watch, &event, 0)))
		if (!strcmp(event.name, name) &&
		    satisfies(event.type == SYSPROPS_EVENT_SET, event.value, wanted))
			return 1;
	return err == -SYSPROPS_E_TIMEOUT ? 0 : err;
}

/*
 * The serial is what to sleep on, because that wait also ends when the right to
 * read does. The watch has the values that were gone again before we woke.
 */
static int await_value(struct sysprops_stream *watch, const char *name, const char *wanted,
		       int64_t deadline, char *value, size_t size)
{
	struct sysprops_handle handle = SYSPROPS_HANDLE(name);
	int err = 0;

	for (;;) {
		uint64_t serial;
		int len = sysprops_read(&handle, value, size, &serial);
		int seen;

		if (len < 0 && len != -SYSPROPS_E_UNSET && len != -SYSPROPS_E_BUFFER)
			return len;
		/* What does not fit is longer than the value that is wanted. */
		seen = len == -SYSPROPS_E_BUFFER ? !wanted : satisfies(len >= 0, value, wanted);
		if (!watch)
			return seen ? 0 : -SYSPROPS_E_TIMEOUT;
		seen = seen ?: saw_in_passing(watch, name, wanted);
		if (seen)
			return seen < 0 ? seen : 0;
		if (err)
			return err;
		err = wait_until(name, &serial, deadline, watch);
	}
}

static __attribute__((noinline)) int await_long_value(struct sysprops_stream *watch,
						      const char *name, const char *wanted,
						      int64_t deadline)
{
	char value[SYSPROPS_VALUE_SIZE];

	return await_value(watch, name, wanted, deadline, value, sizeof(value));
}

/* With no @watch it looks only once. */
static int await_any_value(struct sysprops_stream *watch, const char *name, const char *wanted,
			   int64_t deadline)
{
	char found[SYSPROPS_SHORT_SIZE];

	if (wanted && strlen(wanted) >= sizeof(found))
		return await_long_value(watch, name, wanted, deadline);
	return await_value(watch, name, wanted, deadline, found, sizeof(found));
}

int sysprops_wait_value(const char *name, const char *value, int64_t timeout_ms)
{
	int64_t deadline = sysprops_deadline(timeout_ms);
	int err = name ? sysprops_check_name(name, strlen(name)) : -SYSPROPS_E_NAME;
	struct sysprops_stream *watch;

	/* A watch counts against a quota, so open none for a value that holds already. */
	if (!err)
		err = await_any_value(NULL, name, value, deadline);
	if (err != -SYSPROPS_E_TIMEOUT)
		return err;

	err = sysprops_watch(&name, 1, 0, &watch);
	if (!err)
		err = await_any_value(watch, name, value, deadline);
	sysprops_stream_close(watch);
	return err;
}
