// SPDX-License-Identifier: MIT
#include "propd/android.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "util/file_name.h"

#define PROGRAM "propd-android"
#define START_MS 10000
#define ANSWER_MS 1500
/* The pause before a restart doubles, until a run has lasted for the longest of them. */
#define PAUSE_MIN_MS 50
#define PAUSE_MAX_MS 10000

static struct {
	struct strings argv; /* empty if there is no work for it */
	pid_t pid; /* 0 while it is not running */
	int error; /* of the last attempt to run it */
	int questions;
	struct loop_source answers;
	struct loop_timer restart;
	uint64_t started_ms;
	uint64_t pause_ms;
} program;

static bool wait_for(short events, int timeout_ms)
{
	struct pollfd answers = { .fd = program.answers.fd, .events = events };

	return poll(&answers, 1, timeout_ms) > 0;
}

/* It answers from its loop, so an answer also says that it is ready. */
static bool ask(char answer[static PIPE_BUF], int timeout_ms)
{
	ssize_t len = 0;

	while (read(program.answers.fd, answer, PIPE_BUF) > 0)
		continue;
	if (write(program.questions, "?", 1) == 1 && wait_for(POLLIN, timeout_ms))
		len = read(program.answers.fd, answer, PIPE_BUF - 1);
	answer[len > 0 ? len : 0] = '\0';
	return len > 0;
}

static int spawn(int input, int output)
{
	posix_spawn_file_actions_t actions;
	int error = posix_spawn_file_actions_init(&actions);

	if (error)
		return -error;
	error = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) ?:
			posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	if (!error)
		error = posix_spawn(&program.pid, program.argv.items[0], &actions, NULL,
				    program.argv.items, environ);
	posix_spawn_file_actions_destroy(&actions);
	return -error;
}

static void restart_later(void)
{
	if (!program.pause_ms || loop_now_ms() - program.started_ms > PAUSE_MAX_MS)
		program.pause_ms = PAUSE_MIN_MS;
	else if (program.pause_ms * 2 <= PAUSE_MAX_MS)
		program.pause_ms *= 2;
	loop_timer_start(&program.restart, program.pause_ms);
}

/* The end of its input tells it to go. */
static int end(void)
{
	int status = 0;

	close(program.questions);
	if (!wait_for(0, ANSWER_MS))
		kill(program.pid, SIGKILL);
	waitpid(program.pid, &status, 0);
	loop_remove(&program.answers);
	close(program.answers.fd);
	program.pid = 0;
	return status;
}

static void on_hangup(struct loop_source *source, uint32_t events)
{
	int status = end();

	(void)source;
	(void)events;
	log_error(PROGRAM " ended with %s %d; starting it again",
		  WIFSIGNALED(status) ? "signal" : "status",
		  WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
	restart_later();
}

static void launch(struct loop_timer *timer)
{
	int in[2] = { -1, -1 }, out[2] = { -1, -1 }, error = 0;

	(void)timer;
	if (pipe2(in, O_CLOEXEC | O_NONBLOCK) || pipe2(out, O_CLOEXEC | O_NONBLOCK))
		error = -errno;
	program.started_ms = loop_now_ms();
	program.questions = in[1];
	program.answers = (struct loop_source){ out[0], on_hangup };
	error = error ?: loop_add(&program.answers, 0) ?: spawn(in[0], out[1]);
	close(in[0]);
	close(out[1]);
	if (error) {
		if (error != program.error)
			log_error("cannot run %s: %s", program.argv.items[0], strerror(-error));
		loop_remove(&program.answers);
		close(in[1]);
		close(out[0]);
		program.pid = 0;
		restart_later();
	}
	program.error = error;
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

static void pass_on(const char *key, const char *value)
{
	if (value)
		strings_take(&program.argv, xasprintf("%s=%s", key, value));
}

int android_start(const struct propd *propd)
{
	const struct config *config = &propd->config;
	char answer[PIPE_BUF];

	if (!WITH_ANDROID && config->socket && config_is_given(config, "socket"))
		log_error("there is no socket, because propd was built with WITH_ANDROID=0");
	if (!WITH_ANDROID || !config->socket)
		return 0;

	strings_take(&program.argv, find_program());
	pass_on("device", sysprops_device());
	pass_on("dialect", dialect_name(config->dialect));
	pass_on("run_dir", config->run_dir);
	pass_on("socket", config->socket);
	program.restart.expired = launch;
	launch(NULL);
	if (program.pid && !ask(answer, START_MS))
		log_error(PROGRAM " does not answer; going on without it");
	return 0;
}

void android_stop(void)
{
	if (program.pid)
		end();
}

void android_report(struct buffer *report)
{
	char answer[PIPE_BUF];

	if (!program.argv.count)
		buffer_add_string(report, "socket: off\n");
	else if (program.error)
		buffer_printf(report, "socket: cannot run %s: %s\n", program.argv.items[0],
			      strerror(-program.error));
	else if (program.pid && ask(answer, ANSWER_MS))
		buffer_add_string(report, answer);
	else
		buffer_printf(report, "socket: " PROGRAM " is not %s\n",
			      program.pid ? "answering" : "running");
}
