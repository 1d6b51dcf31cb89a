/* SPDX-License-Identifier: MIT */
/* Tells programs, and the service manager, that the properties are there. */
#ifndef SYSPROPS_BOOT_READY_H
#define SYSPROPS_BOOT_READY_H

#include "propd/core/propd.h"

int ready_announce(const struct propd *propd);

#endif /* SYSPROPS_BOOT_READY_H */
