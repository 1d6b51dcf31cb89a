// SPDX-License-Identifier: MIT
#include "android/hybris.h"

#include <common/syntax.h>
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/system_properties.h>
#include <sysprops.h>

#include "lib/android_notice.h"
#include "parse/wire.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"

struct message {
	uint32_t command;
	char name[PROP_NAME_MAX];
	char value[PROP_VALUE_MAX];
};

struct listing {
	int fd;
	uint64_t deadline_ms;
};

static bool peer_may_read(int fd, const char *name)
{
	struct sysprops_explanation about;

	return !sysprops_explain_peer(fd, name, &about, sizeof(about)) && !about.read_result;
}

/* The module judges net.change by the name that it holds now, which may no longer be @value. */
static bool peer_may_see(int fd, const char *name, const char *value)
{
	if (!strcmp(name, SYSPROPS_NET_CHANGE) &&
	    sysprops_has_prefix(value, strlen(value), SYSPROPS_NET_PREFIX) &&
	    !peer_may_read(fd, value))
		return false;
	return peer_may_read(fd, name);
}

/* One message a call, because libhybris gives up on a read that is short. Returns 0 or an errno. */
static int send_message(int fd, uint32_t command, const char *name, const char *value)
{
	struct message message = { .command = command };

	if (strlen(value) >= PROP_VALUE_MAX)
		value = SYSPROPS_LONG_VALUE_NOTICE;
	memcpy(message.name, name, strnlen(name, PROP_NAME_MAX - 1));
	memcpy(message.value, value, strlen(value) + 1);
	return send(fd, &message, sizeof(message), MSG_NOSIGNAL) < 0 ? errno : 0;
}

/* With no answer, libhybris would never ask again. */
void hybris_get(int fd, const char *name)
{
	char value[SYSPROPS_VALUE_SIZE];

	sysprops_get(name, value, sizeof(value), NULL);
	send_message(fd, WIRE_COMMAND_GET, name, peer_may_see(fd, name, value) ? value : "");
}

static int list_one(const struct sysprops_property *property, void *cookie)
{
	const struct listing *listing = cookie;
	struct pollfd room = { .fd = listing->fd, .events = POLLOUT };
	int error;

	if (property->name_len >= PROP_NAME_MAX ||
	    !peer_may_see(listing->fd, property->name, property->value))
		return 0;
	for (;;) {
		uint64_t now = loop_now_ms();

		error = send_message(listing->fd, WIRE_COMMAND_LIST, property->name,
				     property->value);
		if (error != EAGAIN || now >= listing->deadline_ms)
			return error;
		poll(&room, 1, (int)(listing->deadline_ms - now));
	}
}

void hybris_list(int fd)
{
	struct listing listing = { fd, loop_now_ms() + SYSPROPS_DEFAULT_TIMEOUT_MS };

	if (sysprops_foreach(list_one, &listing) == EAGAIN)
		log_warning("a list was cut short, because its client did not read it");
}
