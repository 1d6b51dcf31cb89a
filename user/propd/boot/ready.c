// SPDX-License-Identifier: MIT
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/boot/props.h"

static int send_ready(const char *path)
{
	static const char message[] = "READY=1\n";
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t len = strlen(path);
	int fd, error = 0;

	if (len >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, len + 1);
	if (*path == '@')
		address.sun_path[0] = '\0';

	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (sendto(fd, message, strlen(message), 0, (struct sockaddr *)&address,
		   offsetof(struct sockaddr_un, sun_path) + len) < 0)
		error = -errno;
	close(fd);
	return error;
}

int props_announce(const struct propd *propd)
{
	int error = propd->first_start ? sysprops_set(PROPD_READY, "true") : 0;

	/* A policy may let propd set the name, and not read it. */
	if (error && error != -SYSPROPS_E_READ_ONLY) {
		log_error("cannot set " PROPD_READY ": %s", sysprops_strerror(error));
		return error;
	}
	propd_release_memory();

	error = propd->notify_socket ? send_ready(propd->notify_socket) : 0;
	if (error)
		log_error("cannot notify $NOTIFY_SOCKET: %s", strerror(-error));
	log_info("ready");
	return 0;
}
