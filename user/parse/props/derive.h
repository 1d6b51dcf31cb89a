/* SPDX-License-Identifier: MIT */
/* The properties that modern Android works out from the others. */
#ifndef SYSPROPS_PARSE_PROPS_DERIVE_H
#define SYSPROPS_PARSE_PROPS_DERIVE_H

#include "parse/props/props.h"

/* Adds each one that is unset, and adjusts persist.sys.usb.config. */
void derive_props(struct props *props);
void derive_usb_config(struct props *props);

#endif /* SYSPROPS_PARSE_PROPS_DERIVE_H */
