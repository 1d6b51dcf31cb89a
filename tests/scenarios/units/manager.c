// SPDX-License-Identifier: MIT
/*
 * Stands in for systemd on a test's own bus. It has one unit, web.service, which also answers to
 * alias.service. A job for failing.service fails, one for idle.service is skipped, and one for
 * slow.service ends only at a call of Finish or Cancel.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-bus.h>

#define NAME "org.freedesktop.systemd1"
#define ROOT "/org/freedesktop/systemd1"
#define PROPERTIES "org.freedesktop.DBus.Properties"
#define SLOW_JOB ROOT "/job/0"

static sd_bus *bus;
static const char *state = "inactive";
static int subscribed;
static unsigned int slow_orders;

static void announce(const char *active_state, const char *sub_state)
{
	state = active_state;
	if (subscribed)
		sd_bus_emit_signal(bus, ROOT "/unit/web_2eservice", PROPERTIES, "PropertiesChanged",
				   "sa{sv}as", NAME ".Unit", 3, "CanStart", "b", 1, "ActiveState",
				   "s", state, "SubState", "s", sub_state, 0);
}

static int run_job(sd_bus_message *call, const char *method)
{
	static unsigned int jobs;
	const char *unit, *result = "done";
	char path[64];

	if (sd_bus_message_read(call, "ss", &unit, NULL) < 0)
		return 0;
	if (!strcmp(unit, "absent.service"))
		return sd_bus_reply_method_errorf(call, NAME ".NoSuchUnit", "Unit not found.");
	if (!strcmp(unit, "slow.service")) {
		slow_orders++;
		return sd_bus_reply_method_return(call, "o", SLOW_JOB);
	}
	snprintf(path, sizeof(path), ROOT "/job/%u", ++jobs);
	sd_bus_reply_method_return(call, "o", path);

	if (!strcmp(unit, "failing.service")) {
		result = "failed";
	} else if (!strcmp(unit, "idle.service")) {
		result = "skipped";
	} else {
		if (strcmp(method, "StartUnit") != 0)
			announce("deactivating", "stop");
		announce(strcmp(method, "StopUnit") ? "active" : "inactive", "other");
	}
	sd_bus_emit_signal(bus, ROOT, NAME ".Manager", "JobRemoved", "uoss", jobs, path, unit,
			   result);
	return 1;
}

static void finish_slow_job(const char *result)
{
	slow_orders = 0;
	sd_bus_emit_signal(bus, ROOT, NAME ".Manager", "JobRemoved", "uoss", 0, SLOW_JOB,
			   "slow.service", result);
}

/* As at daemon-reexec, which keeps the jobs. */
static void leave_and_return(void)
{
	sd_bus_release_name(bus, NAME);
	sd_bus_request_name(bus, NAME, 0);
	subscribed = 0;
}

static int serve(sd_bus_message *call, void *cookie, sd_bus_error *error)
{
	const char *method = sd_bus_message_get_member(call);

	(void)cookie;
	if (!strcmp(method, "Get"))
		return slow_orders ?
			       sd_bus_reply_method_return(call, "v", "u", 0) :
			       sd_bus_error_set(error, SD_BUS_ERROR_UNKNOWN_OBJECT, "No job.");
	if (!strcmp(method, "Count"))
		return sd_bus_reply_method_return(call, "u", subscribed ? slow_orders : 0);
	if (!strcmp(method, "GetAll")) {
		const char *alias = strstr(sd_bus_message_get_path(call), "alias");

		return sd_bus_reply_method_return(call, "a{sv}", 2, "Id", "s",
						  alias ? "web.service" : "other.service",
						  "ActiveState", "s", alias ? state : "inactive");
	}
	if (!strcmp(method, "Subscribe"))
		subscribed = 1;
	else if (!strcmp(method, "Crash"))
		announce("activating", "auto-restart");
	else if (!strcmp(method, "Clean"))
		announce("maintenance", "cleaning");
	else if (!strcmp(method, "Finish"))
		finish_slow_job("done");
	else if (!strcmp(method, "Cancel"))
		finish_slow_job("canceled");
	else if (!strcmp(method, "Reexecute"))
		leave_and_return();
	else
		return run_job(call, method);
	return sd_bus_reply_method_return(call, "");
}

/* manager DESTINATION: only sends it a signal that says the unit has failed, as a stranger. */
static int send_false_signal(const char *destination)
{
	sd_bus_message *signal;

	return sd_bus_message_new_signal(bus, &signal, ROOT "/unit/web_2eservice", PROPERTIES,
					 "PropertiesChanged") < 0 ||
	       sd_bus_message_set_destination(signal, destination) < 0 ||
	       sd_bus_message_append(signal, "sa{sv}as", NAME ".Unit", 1, "ActiveState", "s",
				     "failed", 0) < 0 ||
	       sd_bus_send(bus, signal, NULL) < 0 || sd_bus_flush(bus) < 0;
}

int main(int argc, char **argv)
{
	int result;

	if (sd_bus_open_system(&bus) < 0)
		errx(EXIT_FAILURE, "no bus");
	if (argc > 1)
		return send_false_signal(argv[1]);
	if (sd_bus_add_fallback(bus, NULL, ROOT, serve, NULL) < 0 ||
	    sd_bus_request_name(bus, NAME, 0) < 0)
		errx(EXIT_FAILURE, "cannot take the name");
	while ((result = sd_bus_process(bus, NULL)) >= 0)
		if (!result)
			sd_bus_wait(bus, UINT64_MAX);
	return EXIT_SUCCESS;
}
