/* SPDX-License-Identifier: MIT */
/* Makes a service's process, as its options say. */
#ifndef SYSPROPS_SERVICES_SPAWN_H
#define SYSPROPS_SERVICES_SPAWN_H

#include "propd/services/service.h"

/* @arguments is NULL, or more words for the next run. */
void spawn_set_arguments(const struct service *service, const char *arguments);
/* Returns NULL, or a cause for the caller to free. */
char *spawn_service(struct service *service);
/* Removes what was made for a run. */
void spawn_clean_up(const struct service *service);

#endif /* SYSPROPS_SERVICES_SPAWN_H */
