/* SPDX-License-Identifier: MIT */
/* One connection to the socket, from its first byte to its reply. */
#ifndef SYSPROPS_BRIDGE_CLIENT_H
#define SYSPROPS_BRIDGE_CLIENT_H

#include "propd/core/propd.h"

/* Returns 0 or a negative errno. */
int clients_start(const struct propd *propd);

/* Takes over the non-blocking @fd. To keep within the limits it may end another connection. */
void client_serve(int fd);

/* Ends one connection of the user who has most, root aside. Returns false if there is none. */
bool clients_shed_one(void);

unsigned int clients_count(void);

#endif /* SYSPROPS_BRIDGE_CLIENT_H */
