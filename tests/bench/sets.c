// SPDX-License-Identifier: MIT
/* sets SUFFIX WATCHES [PREFIX]: in the guest, sets as the radio user, beside their baselines. */

#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include <common/syntax.h>

#include "lib/measure.h"
#include "lib/workload.h"

#define PICKS 1000
#define TRIPS 10
#define ROUNDS 51
/* The most that a set may cost. Under -icount a nanosecond is an instruction. */
#define INSTRUCTIONS_MAX 2700

static const struct sockaddr_un server_address = { AF_UNIX, "\0sysprops-bench" };
static struct workload changing;
static unsigned int *picks;

static void set_names(void *unused)
{
	(void)unused;
	for (size_t i = 0; i < PICKS; i++)
		must(sysprops_set(changing.names.items[picks[i]], changing.values.items[picks[i]]),
		     "set");
}

/* The device answers ENOTTY, having done nothing. */
static void empty_ioctls(void *device)
{
	for (size_t i = 0; i < PICKS; i++)
		ioctl(*(int *)device, _IO(SYSPROPS_IOC_TYPE, 0));
}

/* Android's way, less its checks and its store: a connection, a message and a code. */
static void socket_trips(void *unused)
{
	char message[128] = {};

	(void)unused;
	for (size_t i = 0; i < TRIPS; i++) {
		int fd = socket(AF_UNIX, SOCK_STREAM, 0);

		if (connect(fd, &server_address, sizeof(server_address)) ||
		    write(fd, message, sizeof(message)) < 0 || read(fd, message, 4) != 4)
			err(1, "socket");
		close(fd);
	}
}

static pid_t start_server(void)
{
	int listener = socket(AF_UNIX, SOCK_STREAM, 0);
	char message[128];
	pid_t pid;

	if (bind(listener, &server_address, sizeof(server_address)) || listen(listener, 8))
		err(1, "listen");
	pid = fork();
	while (!pid) {
		int fd = accept(listener, NULL, NULL);

		if (read(fd, message, sizeof(message)) < 0 || write(fd, message, 4) < 0)
			_exit(1);
		close(fd);
	}
	return must(pid, "fork");
}

/* Returns a watch that is drained between batches, or NULL. Its reads are not timed. */
static struct sysprops_stream *open_watches(int count, const char *matching)
{
	struct sysprops_stream *watch = NULL;

	for (int i = 0; i < count; i++) {
		const char *prefix = matching ? matching : xasprintf("other.watcher%d.", i);

		must(sysprops_watch(&prefix, 1, matching ? 1 << 20 : SYSPROPS_WATCH_QUEUE_MIN,
				    &watch),
		     "watch");
	}
	return watch;
}

static void drain(void *watch)
{
	struct sysprops_event event;

	while (watch && !sysprops_stream_next(watch, &event, 0))
		continue;
}

static void keep_changing_names(void)
{
	struct workload workload;

	workload_load(&workload, WORKLOAD_SIZE);
	for (size_t i = 0; i < WORKLOAD_SIZE; i++) {
		const char *name = workload.names.items[i];

		if (sysprops_has_prefix(name, strlen(name), SYSPROPS_RO_PREFIX) ||
		    sysprops_is_persistent(name, strlen(name), 0))
			continue;
		strings_add(&changing.names, name);
		strings_add(&changing.values, workload.values.items[i]);
	}
	picks = workload_picks(PICKS, changing.names.count);
}

int main(int argc, char **argv)
{
	int device = must(sysprops_open_device(), "device");
	struct contestant all[] = {
		{ set_names, NULL, PICKS, 0 },
		{ empty_ioctls, &device, PICKS, 0 },
		{ drain, NULL, 1, 0 },
		{ socket_trips, NULL, TRIPS, 0 },
	};
	pid_t server;

	if (argc < 3)
		errx(2, "usage: sets SUFFIX WATCHES [PREFIX]");
	keep_changing_names();
	all[2].cookie = open_watches(atoi(argv[2]), argv[3]);

	if (*argv[1]) {
		measure(all, ARRAY_SIZE(all) - 1, ROUNDS);
	} else {
		server = start_server();
		measure(all, ARRAY_SIZE(all), ROUNDS);
		kill(server, SIGKILL);
		waitpid(server, NULL, 0);
		if (getenv("SYSPROPS_ICOUNT"))
			report("set_cost", "", all[0].ns, INSTRUCTIONS_MAX, "ns");
		report("set_against_socket", "", all[0].ns, all[3].ns, "ns");
	}
	report("set", argv[1], all[0].ns, all[1].ns, "ns");
	return 0;
}
