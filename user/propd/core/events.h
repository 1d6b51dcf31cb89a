/* SPDX-License-Identifier: MIT */
/* Takes changes and requests from the module, and hands each to its part. */
#ifndef SYSPROPS_CORE_EVENTS_H
#define SYSPROPS_CORE_EVENTS_H

#include "propd/core/propd.h"

/* Takes the server's role, which only one process can have. Returns 0 or a negative errno. */
int events_attach(void);
/* Changes are seen from here on. Returns 0 or a negative errno. */
int events_start(const struct propd *propd);
/* Hands on every change made so far, without waiting for the loop to notice them. */
void events_take_changes(void);

/* Ends a request, now or later. @error is 0 or an errno; @text may be NULL, and is cut to fit. */
void events_answer(uint64_t serial, int error, const char *text);

#endif /* SYSPROPS_CORE_EVENTS_H */
