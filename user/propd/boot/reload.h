/* SPDX-License-Identifier: MIT */
/* Acts on the ways to ask for a reload, and on the selinux.* properties. */
#ifndef SYSPROPS_BOOT_RELOAD_H
#define SYSPROPS_BOOT_RELOAD_H

#include "propd/core/propd.h"

int reload_start(const struct propd *propd);
void reload_on_request(const struct sysprops_event *event);
void reload_report(struct buffer *report);

#endif /* SYSPROPS_BOOT_RELOAD_H */
