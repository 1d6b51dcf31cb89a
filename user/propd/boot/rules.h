/* SPDX-License-Identifier: MIT */
/* Reads the contexts and the ACL, and hands them to the module. */
#ifndef SYSPROPS_BOOT_RULES_H
#define SYSPROPS_BOOT_RULES_H

#include "parse/rules/contexts.h"
#include "propd/core/propd.h"

/* Fills and finishes @contexts, which the caller frees. */
void rules_read_contexts(struct contexts *contexts, const struct config *config, struct diag *diag);

/* At the start: loads all but the bad lines. Returns 0, or a negative errno after an error. */
int rules_load(const struct propd *propd, const struct contexts *contexts, struct diag *diag);

/* Loads the policy too, and nothing at all if any line is bad. Returns as rules_load(). */
int rules_reload(const struct propd *propd, struct diag *diag);

#endif /* SYSPROPS_BOOT_RULES_H */
