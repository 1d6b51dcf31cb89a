// SPDX-License-Identifier: MIT
#include "propd/services/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "propd/actions/owner.h"
#include "propd/boot/restorecon.h"
#include "propd/core/path.h"
#include "util/backlog.h"

static const char *find_address(const struct rc_socket *socket, const char *directory,
				struct sockaddr_un *address)
{
	int len = snprintf(address->sun_path, sizeof(address->sun_path), "%s/%s", directory,
			   socket->name);

	address->sun_family = AF_UNIX;
	return len < (int)sizeof(address->sun_path) ? NULL : "a socket's path is too long";
}

void socket_remove(const struct rc_socket *socket, const char *directory)
{
	struct sockaddr_un address;
	struct path path;

	if (find_address(socket, directory, &address))
		return;
	if (!path_open(&path, address.sun_path) && S_ISSOCK(path.status.st_mode))
		unlinkat(path.directory, path.name, 0);
	path_close(&path);
}

static const char *make_socket(struct launch *launch, const struct rc_socket *wanted, int *fd)
{
	bool labelled = propd_selinux() == SYSPROPS_SELINUX_ACTIVE;
	const char *fault = labelled ? socket_label_next(launch, wanted->label) : NULL;
	int on = 1;

	if (fault)
		return fault;
	*fd = socket(AF_UNIX, wanted->type | SOCK_CLOEXEC, 0);
	fault = fault_of(*fd);
	if (labelled)
		socket_label_none();
	if (fault)
		return fault;

	*array_push(&launch->fds) = *fd;
	if (wanted->passcred)
		return fault_of(setsockopt(*fd, SOL_SOCKET, SO_PASSCRED, &on, sizeof(on)));
	return NULL;
}

/* The node takes its first mode from the socket, so nobody can connect before it has its own. */
static const char *bind_socket(int fd, const struct rc_socket *socket,
			       const struct sockaddr_un *address)
{
	struct owner owner;
	struct path path;
	const char *fault = path_walk(&path, address->sun_path);

	fault = fault ?: owner_find(&owner, socket->user, socket->group);
	fault = fault ?: fault_of(fchmod(fd, 0));
	fault = fault ?: fault_of(bind(fd, (const struct sockaddr *)address, sizeof(*address)));
	fault = fault ?: path_open_last(&path);
	if (!fault && !S_ISSOCK(path.status.st_mode))
		fault = strerror(ENOTSOCK);
	if (!fault) {
		restorecon_new(address->sun_path, path.proc, S_IFSOCK);
		restorecon_rest();
	}
	fault = fault ?: fault_of(fchownat(path.fd, "", owner.uid, owner.gid, AT_EMPTY_PATH));
	fault = fault ?: fault_of(chmod(path.proc, socket->mode));
	path_close(&path);
	return fault;
}

const char *socket_add(struct launch *launch, const struct rc_socket *socket, const char *directory)
{
	struct sockaddr_un address = {};
	int fd = -1;
	const char *fault = find_address(socket, directory, &address);

	if (!mkdir(directory, 0755))
		chmod(directory, 0755);
	socket_remove(socket, directory);

	fault = fault ?: make_socket(launch, socket, &fd);
	fault = fault ?: bind_socket(fd, socket, &address);
	if (!fault && socket->listen)
		fault = fault_of(listen(fd, LONGEST_BACKLOG));
	if (!fault)
		launch_announce(launch, "ANDROID_SOCKET_", socket->name, fd);
	return fault;
}
