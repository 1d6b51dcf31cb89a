/* SPDX-License-Identifier: MIT */
/* Android's property_service socket, as a bridge onto the module. For the main thread. */
#ifndef SYSPROPS_ANDROID_LISTENER_H
#define SYSPROPS_ANDROID_LISTENER_H

#include "android/settings.h"
#include "util/buffer.h"

/* A failure is logged and reported: nothing else depends on the socket. */
void listener_start(const struct settings *settings);
void listener_stop(void);

/* Adds a line on the socket's state. */
void listener_report(struct buffer *report);

#endif /* SYSPROPS_ANDROID_LISTENER_H */
