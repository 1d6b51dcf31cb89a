/* SPDX-License-Identifier: MIT */
/* All the services. */
#ifndef SYSPROPS_SERVICES_SERVICES_H
#define SYSPROPS_SERVICES_SERVICES_H

#include "propd/services/service.h"

/* Takes over those of an earlier propd. */
void services_start(const struct propd *propd);
struct service *services_find(const char *name);
void services_report(struct buffer *report);

#endif /* SYSPROPS_SERVICES_SERVICES_H */
