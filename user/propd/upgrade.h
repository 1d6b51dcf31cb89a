/* SPDX-License-Identifier: MIT */
/* Takes the state files of propd 1.0.0 into the restart record. */
#ifndef SYSPROPS_PROPD_UPGRADE_H
#define SYSPROPS_PROPD_UPGRADE_H

#include "propd/core/propd.h"

int upgrade_start(const struct propd *propd);

#endif /* SYSPROPS_PROPD_UPGRADE_H */
