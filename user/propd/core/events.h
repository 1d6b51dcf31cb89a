/* SPDX-License-Identifier: MIT */
/* Takes requests from the module, and hands each to its part. */
#ifndef SYSPROPS_CORE_EVENTS_H
#define SYSPROPS_CORE_EVENTS_H

#include "propd/core/propd.h"

typedef void (*event_fn)(const struct sysprops_event *event);

/*
 * Takes the server's role, which only one process can have. @handlers, of @count, go by the event's
 * type, and must last. Returns 0 or a negative errno.
 */
int events_attach(const event_fn *handlers, size_t count);

/* Ends a request, now or later. @error is 0 or an errno; @text may be NULL, and is cut to fit. */
void events_answer(uint64_t serial, int error, const char *text);

#endif /* SYSPROPS_CORE_EVENTS_H */
