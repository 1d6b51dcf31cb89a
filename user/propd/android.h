/* SPDX-License-Identifier: MIT */
/* Keeps propd-android running, if the configuration has work for it. */
#ifndef SYSPROPS_PROPD_ANDROID_H
#define SYSPROPS_PROPD_ANDROID_H

#include "propd/core/propd.h"
#include "util/buffer.h"

/* Returns 0 even if the program cannot be run, which is logged: nothing else depends on it. */
int android_start(const struct propd *propd);
void android_stop(void);
void android_report(struct buffer *report);

#endif /* SYSPROPS_PROPD_ANDROID_H */
