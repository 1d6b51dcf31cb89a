// SPDX-License-Identifier: MIT
#include "android/listener.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sysprops.h>
#include <unistd.h>

#include "android/client.h"
#include "android/copy/copy.h"
#include "propd/core/log.h"
#include "propd/core/loop.h"
#include "util/backlog.h"

#define VERSION_PROPERTY "ro.property_service.version"
#define SOCKET_TYPE (SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC)
#define ACCEPTS_PER_TURN 16
#define ACCEPT_PAUSE_MS 100

static struct {
	const char *path; /* NULL if it is switched off */
	int error;
	struct loop_source source;
	struct loop_timer pause;
} server;

static void on_connection(struct loop_source *listener, uint32_t events)
{
	(void)events;
	for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
		int fd = accept4(listener->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

		if (fd >= 0) {
			client_serve(fd);
			continue;
		}
		/* With no descriptor or memory to be had, the loop would spin on the listener. */
		if (errno != EAGAIN && !i && (errno != EMFILE || !clients_shed_one())) {
			loop_modify(listener, 0);
			loop_timer_start(&server.pause, ACCEPT_PAUSE_MS);
		}
		return;
	}
}

static void on_pause_over(struct loop_timer *timer)
{
	(void)timer;
	loop_modify(&server.source, EPOLLIN);
}

static int make_parent(const char *path)
{
	char *copy = xstrdup(path);
	const char *parent = dirname(copy);
	int error = mkdir(parent, 0755) || chmod(parent, 0755) ? -errno : 0;

	free(copy);
	return error == -EEXIST ? 0 : error;
}

/* Only what a killed server left is removed: never a file, nor a socket that is being served. */
static void remove_if_stale(const struct sockaddr_un *address)
{
	struct stat status;
	int fd;

	if (lstat(address->sun_path, &status) || !S_ISSOCK(status.st_mode))
		return;
	fd = socket(AF_UNIX, SOCKET_TYPE, 0);
	if (fd < 0)
		return;
	if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) &&
	    errno == ECONNREFUSED)
		unlink(address->sun_path);
	close(fd);
}

static int listen_at(int fd, const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int error;

	if (strlen(path) >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, strlen(path));
	error = make_parent(path);
	if (error)
		return error;

	remove_if_stale(&address);
	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)))
		return -errno;
	error = chmod(path, 0666) || listen(fd, LONGEST_BACKLOG) ?
			-errno :
			loop_add(&server.source, EPOLLIN);
	if (error)
		unlink(path);
	return error;
}

static int open_socket(const struct settings *settings)
{
	int fd = socket(AF_UNIX, SOCKET_TYPE, 0), error;

	if (fd < 0)
		return -errno;
	server.source = (struct loop_source){ fd, on_connection };
	server.pause.expired = on_pause_over;
	error = clients_start(settings) ?: listen_at(fd, server.path);
	if (error)
		close(fd);
	return error;
}

void listener_start(const struct settings *settings)
{
	uint64_t serial;
	int error = 0;

	server.path = settings->socket;
	if (!server.path)
		return;

	/* Before the socket, because a client chooses its protocol once. */
	if (sysprops_serial(VERSION_PROPERTY, &serial))
		error = sysprops_set(VERSION_PROPERTY, "2");
	if (error && error != -SYSPROPS_E_READ_ONLY)
		log_error("cannot set " VERSION_PROPERTY ": %s", sysprops_strerror(error));
	copy_catch_up();

	server.error = open_socket(settings);
	if (server.error)
		log_error("cannot listen on %s: %s", server.path, strerror(-server.error));
}

void listener_stop(void)
{
	if (server.path && !server.error)
		unlink(server.path);
}

void listener_report(struct buffer *report)
{
	if (!server.path)
		buffer_add_string(report, "socket: off\n");
	else if (server.error)
		buffer_printf(report, "socket: cannot listen on %s: %s\n", server.path,
			      strerror(-server.error));
	else
		buffer_printf(report, "socket: %s (connections: %u)\n", server.path,
			      clients_count());
}
