/* SPDX-License-Identifier: MIT */
/* Keeps a copy of the store in bionic's files, if the settings ask for one. For the main thread. */
#ifndef SYSPROPS_ANDROID_COPY_COPY_H
#define SYSPROPS_ANDROID_COPY_COPY_H

#include <stdbool.h>

#include "android/settings.h"
#include "util/buffer.h"

/* Returns 0, or a negative errno if the store cannot be watched. Other faults are reported. */
int copy_start(const struct settings *settings);

/* Returns once the copy has every change that was made before the call. */
void copy_catch_up(void);
/* Whether @name is set, but missing from the copy for lack of room. */
bool copy_had_no_room(const char *name);
void copy_follow_rules(void);

void copy_report(struct buffer *report);

#endif /* SYSPROPS_ANDROID_COPY_COPY_H */
