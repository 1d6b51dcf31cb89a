/* SPDX-License-Identifier: MIT */
/* Keeps a mistake in propd.conf from granting more than was meant. */
#ifndef SYSPROPS_BOOT_DOUBT_H
#define SYSPROPS_BOOT_DOUBT_H

#include "propd/core/propd.h"

/* Notes each bad line of the configuration's @text in @propd, and makes its switch a strict one. */
void doubt_config(struct propd *propd, struct text *text);

#endif /* SYSPROPS_BOOT_DOUBT_H */
