/* SPDX-License-Identifier: MIT */
/* Keeps propd-android running, if the configuration has work for it. */
#ifndef SYSPROPS_PROPD_ANDROID_H
#define SYSPROPS_PROPD_ANDROID_H

#include "parse/rules/contexts.h"
#include "propd/core/propd.h"
#include "util/buffer.h"

/* Returns 0 even if the program cannot be run, which is logged: nothing else depends on it. */
int android_start(const struct propd *propd);
void android_stop(void);
/* Call it whenever the module has taken new rules, before android_start() too. */
void android_on_rules(const struct propd *propd, const struct contexts *contexts,
		      struct diag *diag);
void android_report(struct buffer *report);

#endif /* SYSPROPS_PROPD_ANDROID_H */
