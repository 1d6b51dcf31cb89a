/* SPDX-License-Identifier: MIT */
/* What is known of a service outside this process: its properties, and its record. */
#ifndef SYSPROPS_SERVICES_STATUS_H
#define SYSPROPS_SERVICES_STATUS_H

#include "propd/core/record.h"
#include "propd/services/service.h"

#define STATUS_RECORD RECORD_PROCESS "service/"
/* How its last run ended, or why it could not start. */
#define STATUS_EXIT_RECORD "exit/"

const char *status_name(enum service_state state);

void status_save(const struct service *service);
/* Takes over the recorded state and process. Returns false, and forgets them, if there are none. */
bool status_restore(struct service *service);

/* Sets the service's properties to its state as of now, after the next commit. */
void status_publish(const struct service *service);
/* Sets @prefix@name at once, unless it has that value. */
void status_set(const char *prefix, const char *name, const char *value, unsigned int depth);

#endif /* SYSPROPS_SERVICES_STATUS_H */
