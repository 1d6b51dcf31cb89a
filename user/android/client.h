/* SPDX-License-Identifier: MIT */
/* One connection to the socket, from its first byte to its reply. */
#ifndef SYSPROPS_ANDROID_CLIENT_H
#define SYSPROPS_ANDROID_CLIENT_H

#include "android/settings.h"

/* Returns 0 or a negative errno. */
int clients_start(const struct settings *settings);

/* Takes over the non-blocking @fd. To keep within the limits it may end another connection. */
void client_serve(int fd);

/* Ends one connection of the user who has most, root aside. Returns false if there is none. */
bool clients_shed_one(void);

unsigned int clients_count(void);

#endif /* SYSPROPS_ANDROID_CLIENT_H */
