// SPDX-License-Identifier: MIT
#include "propd/android.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/path.h"
#include "propd/core/process.h"
#include "propd/core/record.h"
#include "util/file_name.h"

#define PROGRAM "propd-android"
#define START_MS 10000
#define RULES_MS 5000
#define ANSWER_MS 1500
/* The pause before a restart doubles, until a run has lasted for the longest of them. */
#define PAUSE_MIN_MS 50
#define PAUSE_MAX_MS 10000

static struct {
	struct strings argv; /* empty if there is no work for it */
	struct process process;
	int questions;
	int answers;
	unsigned int unanswered;
	char *fault; /* why it last ended, or could not be run */
	struct loop_timer restart;
	uint64_t started_ms;
	uint64_t pause_ms;
} android;

static bool wait_for(short events, int timeout_ms)
{
	return poll(&(struct pollfd){ .fd = android.answers, .events = events }, 1, timeout_ms) > 0;
}

/*
 * It answers from its loop, so an answer also says that it is up to date. Each ends in a NUL, and
 * those that came too late for their own question are passed over. @answer may be NULL.
 */
static bool ask(char question, struct buffer *answer, int timeout_ms)
{
	char byte;

	if (!android.process.pid || write(android.questions, &question, 1) != 1)
		return false;
	for (android.unanswered++; android.unanswered; android.unanswered -= !byte) {
		if (!wait_for(POLLIN, timeout_ms) || read(android.answers, &byte, 1) != 1)
			return false;
		if (answer && byte && android.unanswered == 1)
			buffer_add_char(answer, byte);
	}
	return true;
}

static const char *become_program(const void *cookie)
{
	const int *ends = cookie;

	if (dup2(ends[0], STDIN_FILENO) >= 0 && dup2(ends[1], STDOUT_FILENO) >= 0)
		execv(android.argv.items[0], android.argv.items);
	return "cannot execute it";
}

static void on_exited(struct process *process, const char *fault)
{
	bool lasted = loop_now_ms() - android.started_ms > PAUSE_MAX_MS;

	(void)process;
	close(android.questions);
	close(android.answers);
	fault = fault ?: "it ended";
	if (lasted || !android.fault || strcmp(fault, android.fault) != 0)
		log_error("%s: %s; trying again", android.argv.items[0], fault);
	free(android.fault);
	android.fault = xstrdup(fault);

	if (lasted || !android.pause_ms)
		android.pause_ms = PAUSE_MIN_MS;
	else if (android.pause_ms * 2 <= PAUSE_MAX_MS)
		android.pause_ms *= 2;
	loop_timer_start(&android.restart, android.pause_ms);
}

static void launch(struct loop_timer *timer)
{
	int in[2] = { -1, -1 }, out[2] = { -1, -1 };
	const char *fault = fault_of(pipe2(in, O_CLOEXEC | O_NONBLOCK)) ?:
				    fault_of(pipe2(out, O_CLOEXEC | O_NONBLOCK));
	const int ends[] = { in[0], out[1] };

	(void)timer;
	android.started_ms = loop_now_ms();
	android.questions = in[1];
	android.answers = out[0];
	android.unanswered = 0;
	android.process.exited = on_exited;
	if (!fault)
		fault = process_fork(&android.process, &(struct program){ become_program, ends,
									  ends, ARRAY_SIZE(ends) });
	close(in[0]);
	close(out[1]);
	if (fault)
		on_exited(&android.process, fault);
	/* Lets the child go. */
	record_commit();
}

/* It lies beside propd, under any prefix. */
static char *find_program(void)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	const char *as_run = (const char *)getauxval(AT_EXECFN);
	char own[PATH_MAX] = "";
	const char *path = readlink("/proc/self/exe", own, sizeof(own) - 1) > 0 ? own : as_run;

	return xasprintf("%.*s" PROGRAM, (int)(file_name(path) - path), path);
}

static char *contexts_path(const struct config *config)
{
	return xasprintf("%s/android.%s.contexts", config->run_dir, file_name(sysprops_device()));
}

/* The files that they came from may change, and the module cannot list them. */
void android_on_rules(const struct propd *propd, const struct contexts *contexts, struct diag *diag)
{
	char *path, *draft;
	struct buffer lines = {};
	int fd;

	if (!propd->config.android_area)
		return;
	array_for_each(rule, contexts)
		contexts_format_rule(rule, &lines);
	path = contexts_path(&propd->config);
	draft = xasprintf("%s.new", path);
	fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd < 0 || write_all(fd, lines.data, lines.len) || rename(draft, path))
		diag_error(diag, place_at(NULL, 0),
			   "android_area cannot follow the new rules: cannot write %s: %m", path);
	close(fd);
	buffer_free(&lines);
	free(draft);
	free(path);
	if (android.argv.count && !ask('r', NULL, RULES_MS))
		diag_error(diag, place_at(NULL, 0),
			   "android_area follows the old rules until " PROGRAM " answers again");
}

static void pass_on(const char *key, const char *value)
{
	if (value)
		strings_take(&android.argv, xasprintf("%s=%s", key, value));
}

int android_start(const struct propd *propd)
{
	const struct config *config = &propd->config;
	char *contexts;

	if (!config->socket && !config->android_area)
		return 0;
	if (!WITH_ANDROID) {
		if (config->android_area || config_is_given(config, "socket"))
			log_error("socket and android_area need a build with WITH_ANDROID=1");
		return 0;
	}

	contexts = contexts_path(config);
	strings_take(&android.argv, find_program());
	strings_take(&android.argv, xasprintf("android_version=%u", config->android_version));
	pass_on("android_area", config->android_area);
	pass_on("android_area_format", android_area_format_name(config->android_area_format));
	pass_on("contexts", contexts);
	pass_on("device", sysprops_device());
	pass_on("dialect", dialect_name(config->dialect));
	pass_on("run_dir", config->run_dir);
	pass_on("socket", config->socket);
	free(contexts);

	android.restart.expired = launch;
	launch(NULL);
	if (!ask('?', NULL, START_MS))
		log_error("going on without " PROGRAM ", which does not answer");
	return 0;
}

/* The end of its input tells it to go. If it has not gone when we do, the kernel kills it. */
void android_stop(void)
{
	if (android.process.pid && !close(android.questions))
		wait_for(0, ANSWER_MS);
}

void android_report(struct buffer *report)
{
	if (!android.argv.count)
		buffer_add_string(report, "socket: off\n");
	else if (android.process.pid && !ask('?', report, ANSWER_MS))
		buffer_add_string(report, "socket: " PROGRAM " is not answering\n");
	else if (!android.process.pid)
		buffer_printf(report, "socket: cannot listen, as %s is not running: %s\n",
			      android.argv.items[0], android.fault);
}
