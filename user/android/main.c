// SPDX-License-Identifier: MIT
/*
 * propd-android: serves programs that were built for Android. propd runs it, with pipes for its
 * standard input and output. Each byte that comes in is answered with a report.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sysprops.h>
#include <unistd.h>

#include "android/listener.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "util/file_name.h"

static const char *find_argument(char **argv, const char *key)
{
	size_t len = strlen(key);

	while (*++argv)
		if (!strncmp(*argv, key, len) && (*argv)[len] == '=')
			return *argv + len + 1;
	return NULL;
}

static bool read_settings(struct settings *settings, char **argv)
{
	settings->device = find_argument(argv, "device");
	settings->run_dir = find_argument(argv, "run_dir");
	settings->socket = find_argument(argv, "socket");
	return settings->device && settings->run_dir &&
	       dialect_parse(find_argument(argv, "dialect") ?: "", &settings->dialect);
}

/*
 * The program of a propd that was killed may still be on its way out. The lock lasts until the
 * process ends. Without a run-time directory it goes on unlocked, as propd does.
 */
static void await_predecessor(const struct settings *settings)
{
	char *path =
		xasprintf("%s/android.%s.lock", settings->run_dir, file_name(settings->device));
	int fd = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);

	if (fd < 0 || lockf(fd, F_LOCK, 0))
		log_warning("cannot lock %s: %m", path);
	free(path);
}

static void quit(void)
{
	loop_quit(EXIT_SUCCESS);
}

static void on_question(struct loop_source *source, uint32_t events)
{
	struct buffer report = {};
	char question;

	(void)events;
	if (read(source->fd, &question, sizeof(question)) != sizeof(question)) {
		quit();
		return;
	}
	listener_report(&report);
	if (write(STDOUT_FILENO, report.data, report.len) < 0)
		quit();
	buffer_free(&report);
}

int main(int argc, char **argv)
{
	struct loop_source questions = { STDIN_FILENO, on_question };
	struct settings settings = {};
	int error, status;

	if (!argc || !read_settings(&settings, argv)) {
		fputs("propd-android is run by propd, not by hand; see propd(8).\n", stderr);
		return 2;
	}
	/* The end of the input says the same, but a stopped process would not see it. */
	prctl(PR_SET_PDEATHSIG, (unsigned long)SIGKILL);
	log_open();
	await_predecessor(&settings);

	error = sysprops_use_device(settings.device) ?:
			loop_open()		     ?:
						       loop_add(&questions, EPOLLIN);
	if (error) {
		log_error("propd-android cannot start: %s", strerror(-error));
		return EXIT_FAILURE;
	}
	loop_on_signal(SIGTERM, quit);
	listener_start(&settings);
	status = loop_run();
	listener_stop();
	return status;
}
