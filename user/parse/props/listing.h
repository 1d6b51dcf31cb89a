/* SPDX-License-Identifier: MIT */
/* What getprop prints: "[name]: [value]", with nothing escaped. */
#ifndef SYSPROPS_PARSE_PROPS_LISTING_H
#define SYSPROPS_PARSE_PROPS_LISTING_H

#include "parse/props/props.h"

bool listing_is(const struct text *text);
void listing_parse(struct props *props, struct text *text);

#endif /* SYSPROPS_PARSE_PROPS_LISTING_H */
