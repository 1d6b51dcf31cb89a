// SPDX-License-Identifier: MIT
/*
 * propd-android: serves programs that were built for Android. propd runs it, with pipes for its
 * standard input and output. Each byte that comes in is answered with a report and a NUL; an 'r' says that
 * rules have been loaded.
 */
#include <fcntl.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sysprops.h>
#include <unistd.h>

#include "android/copy/copy.h"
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
	settings->area = find_argument(argv, "android_area");
	settings->contexts = find_argument(argv, "contexts");
	settings->android_version = strtoul(find_argument(argv, "android_version") ?: "", NULL, 10);
	return settings->device && settings->run_dir && settings->contexts &&
	       android_area_format_parse(find_argument(argv, "android_area_format") ?: "",
					 &settings->area_format) &&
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

/* With CAP_MAC_ADMIN, a label that the policy lacks would be taken, and would protect nothing. */
static void drop_capabilities(void)
{
	const uint32_t needed = 1u << CAP_SYS_ADMIN | 1u << CAP_DAC_OVERRIDE | 1u << CAP_CHOWN;
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };
	struct __user_cap_data_struct held[2] = {}, kept[2] = {};

	if (!syscall(SYS_capget, &header, held)) {
		kept[0].effective = held[0].effective & needed;
		kept[0].permitted = kept[0].effective;
		if (!syscall(SYS_capset, &header, kept))
			return;
	}
	log_warning("propd-android cannot drop its capabilities: %m");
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
	if (question == 'r')
		copy_follow_rules();
	copy_catch_up();
	listener_report(&report);
	copy_report(&report);
	if (write(STDOUT_FILENO, report.data, report.len + 1) < 0)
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
	umask(022);
	log_open();
	drop_capabilities();
	await_predecessor(&settings);

	error = sysprops_use_device(settings.device) ?:
			loop_open()		     ?:
						       loop_add(&questions, EPOLLIN);
	error = error ?: copy_start(&settings);
	if (error) {
		log_error("propd-android cannot start: %s", sysprops_strerror(error));
		return EXIT_FAILURE;
	}
	loop_on_signal(SIGTERM, quit);
	listener_start(&settings);
	status = loop_run();
	listener_stop();
	return status;
}
