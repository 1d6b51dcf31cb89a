// SPDX-License-Identifier: MIT
#include "propd/systemd/bus.h"

#include <stdlib.h>
#include <string.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/core/record.h"

#define DEFAULT_ADDRESS "unix:path=/run/dbus/system_bus_socket"
#define RETRY_MIN_MS 250
#define RETRY_MAX_MS 60000

static struct {
	const struct bus_user *user;
	const char *load_fault;
	sd_bus *bus;
	struct loop_source source;
	struct loop_timer timer;
	uint64_t retry_ms;
	char *systemd;
} connection = { .source.fd = -1, .retry_ms = RETRY_MIN_MS };

void bus_trust(const char *address)
{
	free(connection.systemd);
	connection.systemd = address ? xstrdup(address) : NULL;
}

bool bus_is_trusted(sd_bus_message *signal)
{
	const char *sender = libbus.message_get_sender(signal);

	return sender && connection.systemd && !strcmp(sender, connection.systemd);
}

/* While it connects, sd-bus changes descriptors, and closes them without telling us. */
static void unwatch(void)
{
	if (connection.source.fd >= 0)
		loop_remove(&connection.source);
	connection.source.fd = -1;
}

static int watch(void)
{
	int events = libbus.get_events(connection.bus);
	uint64_t deadline_us, now_ms = loop_now_ms();

	if (events < 0)
		return events;
	if (libbus.get_timeout(connection.bus, &deadline_us) < 0 || deadline_us == UINT64_MAX)
		loop_timer_stop(&connection.timer);
	else if (deadline_us / 1000 < now_ms)
		loop_timer_start(&connection.timer, 0);
	else
		loop_timer_start(&connection.timer, deadline_us / 1000 - now_ms + 1);
	connection.source.fd = libbus.get_fd(connection.bus);
	return loop_add(&connection.source, events);
}

/* With watch_bind, sd-bus sleeps on inotify until the socket exists, as early in a boot. */
static int open_bus(void)
{
	int result = libbus.new(&connection.bus);

	if (result < 0)
		return result;
	result = libbus.set_address(connection.bus,
				    getenv("DBUS_SYSTEM_BUS_ADDRESS") ?: DEFAULT_ADDRESS);
	if (result >= 0)
		result = libbus.set_bus_client(connection.bus, true);
	if (result >= 0)
		result = libbus.set_watch_bind(connection.bus, true);
	if (result >= 0)
		result = libbus.start(connection.bus);
	return result < 0 ? result : connection.user->opened(connection.bus);
}

static void close_bus(int error)
{
	log_warning("no connection to the system bus: %s; trying again", strerror(-error));
	unwatch();
	connection.bus = libbus.close_unref(connection.bus);
	bus_trust(NULL);
	connection.user->closed();
	loop_timer_start(&connection.timer, connection.retry_ms);
	connection.retry_ms =
		2 * connection.retry_ms < RETRY_MAX_MS ? 2 * connection.retry_ms : RETRY_MAX_MS;
}

/* One message a turn. */
static void process(void)
{
	int result;

	/* A job must not end before the effect that sends it. */
	record_commit();
	unwatch();
	result = connection.bus ? libbus.process(connection.bus, NULL) : open_bus();
	if (result > 0)
		loop_timer_start(&connection.timer, 0);
	else if (!result)
		result = watch();

	if (result < 0)
		close_bus(result);
	else if (!bus_fault())
		connection.retry_ms = RETRY_MIN_MS;
}

static void on_ready(struct loop_source *ready, uint32_t events)
{
	(void)ready;
	(void)events;
	process();
}

static void on_timer(struct loop_timer *expired)
{
	(void)expired;
	process();
}

void bus_start(const struct bus_user *bus_user)
{
	connection.user = bus_user;
	connection.source.ready = on_ready;
	connection.timer.expired = on_timer;
	connection.load_fault = libbus_load();
	if (connection.load_fault)
		log_error("cannot use the system bus: %s", connection.load_fault);
	else
		process();
}

sd_bus *bus_use(void)
{
	if (connection.bus)
		loop_timer_start(&connection.timer, 0);
	return connection.bus;
}

const char *bus_fault(void)
{
	if (connection.bus && libbus.is_ready(connection.bus) > 0)
		return NULL;
	return connection.load_fault ?: "there is no connection to the system bus";
}
