/* SPDX-License-Identifier: MIT */
/* Android judges the lines of a vendor's prop files as the domain vendor_init. */
#ifndef SYSPROPS_BOOT_VENDOR_H
#define SYSPROPS_BOOT_VENDOR_H

#include "parse/props/props.h"

/* For the member admits of struct props. */
bool vendor_admits(const struct props *props, const struct prop *prop);

#endif /* SYSPROPS_BOOT_VENDOR_H */
