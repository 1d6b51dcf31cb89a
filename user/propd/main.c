// SPDX-License-Identifier: MIT
/* propd: loads rules and properties into the module, then does what needs files and processes. */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>

#include "propd/actions/actions.h"
#include "propd/actions/inspect.h"
#include "propd/actions/power.h"
#include "propd/actions/trace.h"
#include "propd/android.h"
#include "propd/boot/rules.h"
#include "propd/boot/policy.h"
#include "propd/boot/props.h"
#include "propd/boot/reload.h"
#include "propd/core/asks.h"
#include "propd/core/events.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "propd/core/process.h"
#include "propd/core/record.h"
#include "propd/core/work.h"
#include "propd/persist/persist.h"
#include "propd/services/control.h"
#include "propd/services/keeper.h"
#include "propd/services/services.h"
#include "propd/systemd/units.h"
#include "propd/upgrade.h"
#include "util/dirs.h"
#include "propd/actions/commands.h"

#define OWN_CONFIG SYSCONFDIR "/sysprops/propd.conf"

#define CUT "...\n(the rest does not fit)"

struct part {
	/* Returns 0, or logs the cause and returns a negative errno, which ends the daemon. */
	int (*start)(const struct propd *propd);
	void (*stop)(void);
	/* Adds lines to "propctl status". */
	void (*report)(struct buffer *report);
};

/* Started in this order, and stopped in reverse. Values loaded before actions_load fire nothing. */
static const struct part parts[] = {
	{ .start = upgrade_start },
	{ .start = props_start },
	{ .start = persist_start, .stop = persist_stop, .report = persist_report },
	{ .start = reload_start, .report = reload_report },
	{ .start = android_start, .stop = android_stop, .report = android_report },
	{ .start = actions_load, .report = actions_report },
#if WITH_SERVICES
	{ .start = units_start, .report = units_report },
	{ .start = control_start, .stop = services_stop, .report = services_report },
#endif
	{ .start = actions_start, .stop = actions_stop },
	{ .start = props_announce },
};

static struct propd instance = {
	.on_rules = android_on_rules,
	.on_reopened = commands_load_saved,
	.advise = actions_advise,
#if WITH_SERVICES
	.on_script = services_redefine,
#endif
};

static void on_report(const struct sysprops_event *event)
{
	struct buffer report = {};

	buffer_printf(&report, "dialect: %s\n", dialect_name(instance.config.dialect));
	record_report(&report);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		if (parts[i].report)
			parts[i].report(&report);
	if (report.len > SYSPROPS_TEXT_MAX) {
		buffer_set_len(&report,
			       text_fitting_len(report.data, SYSPROPS_TEXT_MAX - strlen(CUT)));
		buffer_add_string(&report, CUT);
	}
	events_answer(event->serial, 0, report.data);
	buffer_free(&report);
}

static void on_ctl(const struct sysprops_event *event)
{
#if WITH_SERVICES
	control_serve(event);
#else
	events_answer(event->serial, SYSPROPS_E_FAILED, "propd was built with WITH_SERVICES=0");
#endif
}

static void on_command(const struct sysprops_event *event)
{
	static const struct ask asks[] = {
		{ "load-props", props_on_load },
		{ "load-rc", actions_ask_reload },
		{ "origin", inspect_ask_origin },
		{ "trace", trace_ask },
		{ "trigger", actions_ask_fire },
		{ "triggers", inspect_ask_triggers },
#if WITH_SERVICES
		{ "logs", services_ask_logs },
		{ "services", services_ask_list },
#endif
	};

	asks_serve(asks, ARRAY_SIZE(asks), event);
}

static const event_fn handlers[] = {
	[SYSPROPS_EVENT_CTL] = on_ctl,
	[SYSPROPS_EVENT_POWER] = power_request,
	[SYSPROPS_EVENT_RESET] = props_on_reset,
	[SYSPROPS_EVENT_RELOAD] = reload_on_request,
	[SYSPROPS_EVENT_REPORT] = on_report,
	[SYSPROPS_EVENT_CHECKPOINT] = persist_on_checkpoint,
	[SYSPROPS_EVENT_LOCATE] = persist_on_locate,
	[SYSPROPS_EVENT_COMMAND] = on_command,
};

static const char usage[] = "Usage: propd [--config FILE]\n"
			    "Load system properties, save them, and run their triggers.\n"
			    "\n"
			    "  -c, --config FILE  read FILE, not " OWN_CONFIG "\n"
			    "  -h, --help         show this text\n"
			    "  -V, --version      show the version\n";

static _Noreturn void print_and_exit(const char *text)
{
	if (fputs(text, stdout) != EOF && !fflush(stdout))
		exit(EXIT_SUCCESS);
	log_error("cannot write to standard output: %m");
	exit(EXIT_FAILURE);
}

/* Returns the configuration file that was named, or NULL. */
static const char *parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{},
	};
	const char *path = NULL;
	int option;

	while ((option = getopt_long(argc, argv, "c:hV", options, NULL)) == 'c')
		path = optarg;
	if (option == 'h')
		print_and_exit(usage);
	if (option == 'V')
		print_and_exit("propd " SYSPROPS_VERSION "\n");
	if (option == -1 && optind == argc)
		return path;

	if (option == -1)
		log_error("unexpected argument '%s'", argv[optind]);
	fputs("Try 'propd --help'.\n", stderr);
	exit(2);
}

static int read_config(struct propd *propd, const char *path)
{
	struct diag diag = { .report = diag_to_log };
	struct text text, copy;
	int error = text_read(&text, path ?: OWN_CONFIG,
			      FILE_NOT_SHARED | (path ? 0 : FILE_OPTIONAL), &diag);

	if (diag.errors)
		return error;
	text_decode(&copy, text.place.file, text.data, text.len, &diag);
	config_parse(&propd->config, &text, &diag);
	rules_doubt_config(propd, &copy);
	text_free(&copy);
	text_free(&text);
	return 0;
}

static int open_store(struct propd *propd)
{
	struct sysprops_status_args status;
	int error = propd->config.device ? sysprops_use_device(propd->config.device) : 0;

	if (!error)
		error = events_attach(handlers, ARRAY_SIZE(handlers)) ?:
				sysprops_status(&status, sizeof(status));
	if (error == -SYSPROPS_E_TAKEN)
		log_error("%s: another propd is running", sysprops_device());
	else if (error)
		log_error("%s: %s", sysprops_device(), sysprops_strerror(error));
	if (error)
		return error;

	propd->rules_flags = release_rules_flags(propd->config.release) |
			     (propd->config.acl ? 0 : SYSPROPS_RULES_NO_ACL) |
			     (propd->config.read_control ? 0 : SYSPROPS_RULES_NO_READ_CONTROL);
	propd->store_id = status.store_id;
	propd->first_start = !propd_lookup(NULL, PROPD_READY);
	return 0;
}

/* Failure is not fatal, since the properties themselves need no such directory. */
static void make_run_dir(const char *path)
{
	int error = make_parents(path, 0755);

	if (!error && mkdir(path, 0700) && errno != EEXIST)
		error = -errno;
	if (error)
		log_error("cannot make %s: %s", path, strerror(-error));
}

static const char *take_variable(const char *name)
{
	const char *value = getenv(name);

	value = value && *value ? xstrdup(value) : NULL;
	unsetenv(name);
	return value;
}

static void quit(void)
{
	loop_quit(EXIT_SUCCESS);
}

static int run(const struct propd *propd)
{
	int status = EXIT_FAILURE;
	size_t started = 0;

	while (started < ARRAY_SIZE(parts) && !parts[started].start(propd))
		started++;
	if (started == ARRAY_SIZE(parts))
		status = loop_run();
	while (started--)
		if (parts[started].stop)
			parts[started].stop();
	record_close();
	return status;
}

int main(int argc, char **argv)
{
	int error;

#if WITH_SERVICES
	if (argc == 3 && !strcmp(argv[1], KEEPER_OPTION))
		return keeper_run(argv[2]);
#endif
	log_open();
	if (read_config(&instance, parse_arguments(argc, argv)))
		return EXIT_FAILURE;
	if (instance.config.load_policy && policy_load_first(&instance.config, argv, LOG_DIAG))
		return EXIT_FAILURE;
	instance.notify_socket = take_variable("NOTIFY_SOCKET");

	error = loop_open() ?: work_open();
	if (error) {
		log_error("cannot make the event loop: %s", strerror(-error));
		return EXIT_FAILURE;
	}
	loop_on_signal(SIGINT, quit);
	loop_on_signal(SIGTERM, quit);
	if (open_store(&instance))
		return EXIT_FAILURE;
	make_run_dir(instance.config.run_dir);
	process_raise_limit();
	record_open(&instance);
	return run(&instance);
}
