/* SPDX-License-Identifier: MIT */
/* All the services. */
#ifndef SYSPROPS_SERVICES_SERVICES_H
#define SYSPROPS_SERVICES_SERVICES_H

#include "propd/services/service.h"

/* Takes over those of an earlier propd. */
void services_start(const struct propd *propd);
void services_stop(void);
/* Takes up the script that has just been installed, and adds a line for each change. */
void services_redefine(const struct propd *propd, struct buffer *news);
/* A service that an edit adds to a started class is started too. */
void services_note_class(const char *class, bool started);
struct service *services_find(const char *name);
void services_report(struct buffer *report);

void services_ask_list(uint64_t serial, const char *argument);
void services_ask_logs(uint64_t serial, const char *name);

#endif /* SYSPROPS_SERVICES_SERVICES_H */
