/* SPDX-License-Identifier: MIT */
/* The sockets that a service is given. */
#ifndef SYSPROPS_SERVICES_SOCKET_H
#define SYSPROPS_SERVICES_SOCKET_H

#include "propd/actions/launch.h"

/* Returns NULL or a static cause. */
const char *socket_add(struct launch *launch, const struct rc_socket *socket,
		       const char *directory);
void socket_remove(const struct rc_socket *socket, const char *directory);

/* This thread's next sockets get @label, or else the domain that @launch will run in. */
const char *socket_label_next(const struct launch *launch, const char *label);
void socket_label_none(void);

#endif /* SYSPROPS_SERVICES_SOCKET_H */
