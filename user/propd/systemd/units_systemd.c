// SPDX-License-Identifier: MIT
#include "propd/systemd/units.h"

#include <string.h>

#include "propd/core/log.h"
#include "propd/services/control.h"
#include "propd/services/status.h"
#include "propd/systemd/jobs.h"

#define SYSTEMD_UNIT SYSTEMD ".Unit"
#define SYSTEMD_APPEARS                                                                   \
	"type='signal',sender='" DBUS "',interface='" DBUS "',member='NameOwnerChanged'," \
	"arg0='" SYSTEMD "'"

struct unit {
	const char *service;
	const char *name;
	sd_bus_slot *changes;
	unsigned int depth; /* of the last order */
};

/* Borrowed from a message; NULL for what it does not hold. */
struct unit_properties {
	const char *id;
	const char *active_state;
	const char *sub_state;
};

static const char *const methods[VERB_COUNT] = {
	[VERB_START] = "StartUnit",
	[VERB_STOP] = "StopUnit",
	[VERB_RESTART] = "RestartUnit",
	[VERB_TRY_RESTART] = "TryRestartUnit",
};

static struct map units;

static const char *service_state(const struct unit_properties *properties)
{
	const char *state = properties->active_state;

	if (!strcmp(state, "inactive") || !strcmp(state, "failed") || !strcmp(state, "maintenance"))
		return "stopped";
	if (!strcmp(state, "deactivating"))
		return "stopping";
	return strstr(properties->sub_state ?: "", "auto-restart") ? "restarting" : "running";
}

static int read_property(sd_bus_message *message, struct unit_properties *properties)
{
	const char *name;
	int result = libbus.message_read(message, "s", &name);

	if (result <= 0)
		return result ?: -EBADMSG;
	if (!strcmp(name, "Id"))
		return libbus.message_read(message, "v", "s", &properties->id);
	if (!strcmp(name, "ActiveState"))
		return libbus.message_read(message, "v", "s", &properties->active_state);
	if (!strcmp(name, "SubState"))
		return libbus.message_read(message, "v", "s", &properties->sub_state);
	return libbus.message_skip(message, "v");
}

/* Returns the unit's main name, if the message has it. */
static const char *take_properties(const struct unit *unit, sd_bus_message *message)
{
	struct unit_properties properties = {};

	if (libbus.message_enter_container(message, 'a', "{sv}") <= 0)
		return NULL;
	while (libbus.message_enter_container(message, 'e', "sv") > 0)
		if (read_property(message, &properties) < 0 ||
		    libbus.message_exit_container(message) < 0)
			return NULL;
	if (properties.active_state)
		status_set(RC_STATE_PREFIX, unit->service, service_state(&properties), unit->depth);
	return properties.id;
}

static int on_changed(sd_bus_message *signal, void *unit, sd_bus_error *error)
{
	const char *interface;

	(void)error;
	if (bus_is_trusted(signal) && libbus.message_read(signal, "s", &interface) > 0 &&
	    !strcmp(interface, SYSTEMD_UNIT))
		take_properties(unit, signal);
	return 0;
}

static int on_properties(sd_bus_message *reply, void *cookie, sd_bus_error *unused);

static int ask_for_properties(sd_bus *bus, struct unit *unit)
{
	char *path = NULL;
	int result = libbus.path_encode(SYSTEMD_PATH "/unit", unit->name, &path);

	if (result >= 0)
		result = libbus.call_method_async(bus, NULL, SYSTEMD, path, PROPERTIES, "GetAll",
						  on_properties, unit, "s", SYSTEMD_UNIT);
	free(path);
	return result;
}

/* Signals come from a unit's main name alone, and ours may be an alias. */
static int follow(sd_bus *bus, struct unit *unit, const char *id)
{
	char *path = NULL;
	int result = libbus.path_encode(SYSTEMD_PATH "/unit", id, &path);

	if (result >= 0)
		result = libbus.match_signal_async(bus, &unit->changes, SYSTEMD, path, PROPERTIES,
						   "PropertiesChanged", on_changed, NULL, unit);
	free(path);
	/* It may have changed before the match was in place. */
	return result < 0 ? result : ask_for_properties(bus, unit);
}

static int on_properties(sd_bus_message *reply, void *cookie, sd_bus_error *unused)
{
	const sd_bus_error *error = libbus.message_get_error(reply);
	struct unit *unit = cookie;
	const char *id;
	int result = 0;

	(void)unused;
	if (error) {
		log_error("cannot follow %s: %s", unit->name, error->message ?: error->name);
		return 0;
	}
	bus_trust(libbus.message_get_sender(reply));
	id = take_properties(unit, reply);
	if (id && !unit->changes)
		result = follow(libbus.message_get_bus(reply), unit, id);
	if (result < 0)
		log_error("cannot follow %s: %s", unit->name, strerror(-result));
	return 0;
}

static int on_subscribed(sd_bus_message *reply, void *cookie, sd_bus_error *unused)
{
	const sd_bus_error *error = libbus.message_get_error(reply);

	(void)cookie;
	(void)unused;
	if (error && !libbus.error_has_name(error, SYSTEMD ".AlreadySubscribed"))
		log_error("cannot subscribe to systemd: %s", error->message ?: error->name);
	return 0;
}

static int subscribe(sd_bus *bus)
{
	int result = libbus.call_method_async(bus, NULL, SYSTEMD, SYSTEMD_PATH, SYSTEMD_MANAGER,
					      "Subscribe", on_subscribed, NULL, "");

	map_for_each(entry, &units)
		if (result >= 0)
			result = ask_for_properties(bus, entry->value);
	return result < 0 ? result : 0;
}

static int on_systemd_appears(sd_bus_message *signal, void *cookie, sd_bus_error *error)
{
	sd_bus *bus = libbus.message_get_bus(signal);
	const char *owner;

	(void)cookie;
	(void)error;
	if (!strcmp(libbus.message_get_sender(signal) ?: "", DBUS) &&
	    libbus.message_read(signal, "sss", NULL, NULL, &owner) > 0 && *owner) {
		bus_trust(owner);
		subscribe(bus);
		jobs_probe_all();
	}
	return 0;
}

static int on_opened(sd_bus *bus)
{
	int result =
		libbus.add_match_async(bus, NULL, SYSTEMD_APPEARS, on_systemd_appears, NULL, NULL);

	if (result >= 0)
		result =
			libbus.match_signal_async(bus, NULL, SYSTEMD, SYSTEMD_PATH, SYSTEMD_MANAGER,
						  "JobRemoved", jobs_on_removed, NULL, NULL);
	return result < 0 ? result : subscribe(bus);
}

static void on_closed(void)
{
	map_for_each(entry, &units) {
		struct unit *unit = entry->value;

		unit->changes = libbus.slot_unref(unit->changes);
	}
	jobs_fail_all(bus_fault());
}

static void give(const char *name, const struct order *order)
{
	struct unit *unit = map_get(&units, name);

	if (order->arguments) {
		waiter_end(order->waiter, "a unit takes no arguments");
	} else if (methods[order->verb]) {
		unit->depth = order->depth;
		jobs_add(unit->name, methods[order->verb], NULL, order->waiter);
	} else if (order->verb == VERB_AWAIT_START) {
		jobs_join(unit->name, order->waiter);
	} else {
		waiter_end(order->waiter, NULL);
	}
}

int units_start(const struct propd *propd)
{
	static const struct delegate delegate = { &units, bus_fault, give };
	static const struct bus_user user = { on_opened, on_closed };

	map_for_each(entry, &propd->config.systemd_units) {
		struct unit *unit = xcalloc(1, sizeof(*unit));

		*unit = (struct unit){ .service = entry->key, .name = entry->value };
		map_put(&units, entry->key, unit);
	}
	if (units.count) {
		control_delegate(&delegate);
		bus_start(&user);
		jobs_restore();
	}
	return 0;
}

void units_report(struct buffer *report)
{
	if (units.count)
		buffer_printf(report, "systemd: %s\n", bus_fault() ?: "connected");
}
