// SPDX-License-Identifier: MIT
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "../common/refusal.h"
#include "propctl.h"

/* Nothing announces a device to a program that has no sockets. */
#define DEVICE_POLL_MS 20

enum {
	OPTION_TIMEOUT = TOOL_OPTION_OWN,
	OPTION_CHANGE,
};

static const struct option options[] = {
	{ "timeout", required_argument, NULL, OPTION_TIMEOUT },
	{ "change", no_argument, NULL, OPTION_CHANGE },
	TOOL_OPTIONS,
};

static const struct tool wait_tool = {
	.name = "propctl wait",
	.usage = "Usage: propctl wait [--change] NAME [VALUE] [--timeout SECONDS]\n",
	.help = "Wait until NAME is set, or until it has VALUE, however briefly. An empty VALUE\n"
		"also matches an unset name. Put -- before a VALUE that starts with -.\n"
		"\n"
		"  --change           wait until its value is other than VALUE, or than it is now\n"
		"  --timeout SECONDS  give up after this long, with exit status 1; until then,\n"
		"                     wait for the module too\n",
	.options = options,
};

struct timeout {
	int64_t start_ms;
	int64_t length_ms; /* or SYSPROPS_FOREVER */
};

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static int64_t ms_left(const struct timeout *timeout)
{
	int64_t left = timeout->start_ms + timeout->length_ms - now_ms();

	if (timeout->length_ms == SYSPROPS_FOREVER)
		return SYSPROPS_FOREVER;
	return left > 0 ? left : 0;
}

static void await_module(const struct timeout *timeout)
{
	struct sysprops_status_args status;

	while (ms_left(timeout) > 0 &&
	       sysprops_status(&status, sizeof(status)) == -SYSPROPS_E_NO_DEVICE)
		usleep(DEVICE_POLL_MS * 1000);
}

/* An unset name reads as empty. Returns whether it is set, or an error. */
static int read_value(const char *name, char *value)
{
	int len = sysprops_get(name, value, SYSPROPS_VALUE_SIZE, NULL);

	if (len == -SYSPROPS_E_UNSET)
		*value = '\0';
	return len >= 0 ? 1 : len == -SYSPROPS_E_UNSET ? 0 : len;
}

/* With no @from, to appear or to go is a change even with an empty value. */
static int follow(struct sysprops_stream *watch, const char *name, const char *from,
		  const struct timeout *timeout)
{
	static char first[SYSPROPS_VALUE_SIZE], value[SYSPROPS_VALUE_SIZE];
	int was_set = read_value(name, first), is_set = was_set;
	const char *seen = first;

	while (is_set >= 0 && !strcmp(seen, from ?: first) && (from || is_set == was_set)) {
		struct sysprops_event event;
		int error = sysprops_stream_next(watch, &event, ms_left(timeout));

		if (error)
			return error;
		if (event.type != SYSPROPS_EVENT_OVERFLOW && !strcmp(event.name, name)) {
			is_set = event.type == SYSPROPS_EVENT_SET;
			seen = event.value;
		} else {
			is_set = read_value(name, value);
			seen = value;
		}
	}
	return is_set < 0 ? is_set : 0;
}

static int await_change(const char *name, const char *from, const struct timeout *timeout)
{
	struct sysprops_stream *watch;
	int error = sysprops_watch(&name, 1, 0, &watch);

	if (error)
		return error;
	error = follow(watch, name, from, timeout);
	sysprops_stream_close(watch);
	return error;
}

int propctl_wait(int argc, char **argv)
{
	struct timeout timeout = { now_ms(), SYSPROPS_FOREVER };
	const char *name, *value;
	bool change = false;
	int option, error;

	while ((option = tool_next_option(&wait_tool, argc, argv)) != -1) {
		if (option == OPTION_CHANGE)
			change = true;
		else
			timeout.length_ms = propctl_parse_timeout(optarg);
	}
	tool_expect_arguments(argc, argv, 1, 2);
	name = argv[optind];
	value = argv[optind + 1];

	await_module(&timeout);
	error = change ? await_change(name, value, &timeout) :
			 sysprops_wait_value(name, value, ms_left(&timeout));
	if (error == -SYSPROPS_E_TIMEOUT && change)
		tool_error("timed out waiting for %s to change", name);
	else if (error == -SYSPROPS_E_TIMEOUT && value)
		tool_error("timed out waiting for %s to be '%s'", name, value);
	else if (error == -SYSPROPS_E_TIMEOUT)
		tool_error("timed out waiting for %s to be set", name);
	else if (error)
		refusal_report_read(name, error);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
