// SPDX-License-Identifier: MIT
#include "propd/actions/init.h"

#include "parse/rc/lint.h"
#include "parse/sources.h"
#include "propd/actions/commands.h"
#include "propd/actions/environment.h"
#include "propd/actions/power.h"
#include "propd/actions/queue.h"
#include "propd/actions/snapshot.h"
#include "propd/actions/triggers.h"
#include "propd/core/log.h"
#include "propd/core/state.h"
#include "propd/services/service.h"
#include "propd/systemd/units.h"

#define SETTLE_MS 2000

static struct rc_script script;

static const char *type_of(void *cookie, const char *name)
{
	struct sysprops_explanation *about = cookie;

	return sysprops_explain(name, about, sizeof(*about)) ? NULL : about->type;
}

static void read_files(const struct config *config)
{
	struct diag diag = { .report = diag_to_log };
	struct rc_source source = {
		.file_flags = FILE_TRUSTED | FILE_OPTIONAL,
		.lookup = propd_lookup,
		.diag = &diag,
		.bare_names = release_has_bare_names(config->release, NULL),
	};
	struct sysprops_explanation about;
	struct strings paths = {};

	sources_list(config, SOURCE_RC, NULL, &paths, &diag);
	array_for_each(path, &paths)
		rc_read(&script, *path, &source);
	strings_free(&paths);
	rc_lint(&script,
		&(struct rc_lint){ &diag, type_of, &about, .units = &config->systemd_units });
}

static void on_settle_timeout(struct loop_timer *timer)
{
	(void)timer;
}

/*
 * Whoever waits for propd to be ready expects the boot's actions to have run. But one that holds
 * the queue may itself be waiting for that, so this stops at the first.
 */
static void settle(void)
{
	struct loop_timer timeout = { .expired = on_settle_timeout };

	loop_timer_start(&timeout, SETTLE_MS);
	while (queue_is_working() && loop_timer_is_running(&timeout) && loop_turn())
		continue;
	loop_timer_stop(&timeout);
}

int init_start(const struct propd *propd)
{
	const struct config *config = &propd->config;

	state_open(propd);
	read_files(config);
	environment_start();
	queue_start(&script, config->dialect);
	triggers_start(&script, config->dialect);
	power_start(&script);
	units_start(&config->systemd_units);
	services_start(&script, config->service_socket_dir);

	if (snapshot_restore(&script))
		triggers_catch_up();
	else
		triggers_boot();
	queue_advance();
	snapshot_write();
	settle();
	return 0;
}

void init_stop(void)
{
	snapshot_write();
}

void init_on_change(const struct sysprops_event *event)
{
	triggers_see_change(event);
	commands_see_change(event);
}

void init_on_overflow(void)
{
	log_warning("evaluating triggers again from current values");
	triggers_catch_up();
	commands_see_change(NULL);
}

void init_report(struct buffer *report)
{
	queue_report(report);
	power_report(report);
	units_report(report);
	services_report(report);
}
