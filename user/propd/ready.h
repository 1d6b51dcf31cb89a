/* SPDX-License-Identifier: MIT */
/* Tells programs, and the service manager, that the properties are there. */
#ifndef SYSPROPS_PROPD_READY_H
#define SYSPROPS_PROPD_READY_H

#include "propd/propd.h"

int ready_announce(const struct propd *propd);

#endif /* SYSPROPS_PROPD_READY_H */
