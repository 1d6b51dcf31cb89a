/* SPDX-License-Identifier: MIT */
/* Has the output of services kept. */
#ifndef SYSPROPS_SERVICES_OUTPUT_H
#define SYSPROPS_SERVICES_OUTPUT_H

#include "propd/core/propd.h"

/* Takes over the keeper of an earlier propd. */
void output_start(const struct propd *propd);
/* For when no service is left running. */
void output_end(void);

/*
 * Replaces *@fd, unless that is -1, by a descriptor for the output of the next run of @service.
 * Hold it open, or what a short run writes could go before the keeper has seen it. After a failure,
 * which is logged, it is -1.
 */
void output_open(const char *service, int *fd);
/* Appends what is kept of its output. */
void output_read(const char *service, struct buffer *bytes);

#endif /* SYSPROPS_SERVICES_OUTPUT_H */
