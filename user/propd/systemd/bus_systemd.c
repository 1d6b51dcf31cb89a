// SPDX-License-Identifier: MIT
#include "propd/systemd/bus.h"

#include <stdlib.h>
#include <string.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"

#define DEFAULT_ADDRESS "unix:path=/run/dbus/system_bus_socket"
#define RETRY_MIN_MS 250
#define RETRY_MAX_MS 60000

static const struct bus_user *user;
static const char *load_fault;
static sd_bus *bus;
static struct loop_source source = { .fd = -1 };
static struct loop_timer timer;
static uint64_t retry_ms = RETRY_MIN_MS;

/* While it connects, sd-bus changes descriptors, and closes them without telling us. */
static void unwatch(void)
{
	if (source.fd >= 0)
		loop_remove(&source);
	source.fd = -1;
}

static int watch(void)
{
	int events = libbus.get_events(bus);
	uint64_t deadline_us, now_ms = loop_now_ms();

	if (events < 0)
		return events;
	if (libbus.get_timeout(bus, &deadline_us) < 0 || deadline_us == UINT64_MAX)
		loop_timer_stop(&timer);
	else if (deadline_us / 1000 < now_ms)
		loop_timer_start(&timer, 0);
	else
		loop_timer_start(&timer, deadline_us / 1000 - now_ms + 1);
	source.fd = libbus.get_fd(bus);
	return loop_add(&source, events);
}

/* With watch_bind, sd-bus sleeps on inotify until the socket exists, as early in a boot. */
static int open_bus(void)
{
	int result = libbus.new(&bus);

	if (result < 0)
		return result;
	result = libbus.set_address(bus, getenv("DBUS_SYSTEM_BUS_ADDRESS") ?: DEFAULT_ADDRESS);
	if (result >= 0)
		result = libbus.set_bus_client(bus, true);
	if (result >= 0)
		result = libbus.set_watch_bind(bus, true);
	if (result >= 0)
		result = libbus.start(bus);
	return result < 0 ? result : user->opened(bus);
}

static void close_bus(int error)
{
	log_warning("no connection to the system bus: %s; trying again", strerror(-error));
	unwatch();
	bus = libbus.close_unref(bus);
	user->closed();
	loop_timer_start(&timer, retry_ms);
	retry_ms = 2 * retry_ms < RETRY_MAX_MS ? 2 * retry_ms : RETRY_MAX_MS;
}

/* One message a turn. */
static void process(void)
{
	int result;

	unwatch();
	result = bus ? libbus.process(bus, NULL) : open_bus();
	if (result > 0)
		loop_timer_start(&timer, 0);
	else if (!result)
		result = watch();

	if (result < 0)
		close_bus(result);
	else if (!bus_fault())
		retry_ms = RETRY_MIN_MS;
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
	user = bus_user;
	source.ready = on_ready;
	timer.expired = on_timer;
	load_fault = libbus_load();
	if (load_fault)
		log_error("cannot use the system bus: %s", load_fault);
	else
		process();
}

sd_bus *bus_use(void)
{
	if (bus)
		loop_timer_start(&timer, 0);
	return bus;
}

const char *bus_fault(void)
{
	if (bus && libbus.is_ready(bus) > 0)
		return NULL;
	return load_fault ?: "there is no connection to the system bus";
}
