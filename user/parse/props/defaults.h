/* SPDX-License-Identifier: MIT */
/* Gathers all the default values, from the places and in the order of the release. */
#ifndef SYSPROPS_PARSE_PROPS_DEFAULTS_H
#define SYSPROPS_PARSE_PROPS_DEFAULTS_H

#include "parse/config.h"
#include "parse/props/props.h"

/* Reads the boot loader's values, the prop files and the local file, and derives the rest. */
void defaults_read(struct props *props, const struct config *config);

/* Returns the release that the files say they are of, and where they say so, or NULL. */
const struct release *defaults_stated_release(const struct props *props, struct place *place);

#endif /* SYSPROPS_PARSE_PROPS_DEFAULTS_H */
