/* SPDX-License-Identifier: MIT */
/* Puts the rules and the default values into the store. */
#ifndef SYSPROPS_BOOT_PROPS_H
#define SYSPROPS_BOOT_PROPS_H

#include "propd/core/propd.h"

/* Sets the defaults only on the first start, so that a restart changes no live value. */
int props_start(const struct propd *propd);

/* Tells programs, and the service manager, that the properties are there. */
int props_announce(const struct propd *propd);

/* Sets the defaults that a broken rule kept out, once it is mended. Returns false if there was none. */
bool props_load_reopened(void);

/*
 * Reads the prop files afresh, as when one has been mounted. What was set or saved stays. @only is
 * NULL, or the prefixes of the names to set.
 */
void props_load(const struct strings *only, struct diag *diag);
void props_on_load(uint64_t serial, const char *argument);

/* Loads the local prop file of a debuggable build, for when /data comes late. */
void props_load_local(void);

void props_on_reset(const struct sysprops_event *event);

#endif /* SYSPROPS_BOOT_PROPS_H */
