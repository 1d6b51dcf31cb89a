/* SPDX-License-Identifier: MIT */
/* Reads the contexts and the ACL, and hands them to the module. */
#ifndef SYSPROPS_BOOT_RULES_H
#define SYSPROPS_BOOT_RULES_H

#include "parse/rules/contexts.h"
#include "propd/core/propd.h"

/* Notes each bad line of the configuration's @text in @propd, and makes its switch a strict one. */
void rules_doubt_config(struct propd *propd, struct text *text);

/* Fills and finishes @contexts, which the caller frees. What a bad line was for is closed. */
void rules_read_contexts(struct contexts *contexts, const struct propd *propd, struct diag *diag);

/*
 * At the start. After an error, in @diag or found here, any rules that are in force stay; with none,
 * the rest loads. Returns 0, or a negative errno if propd cannot go on.
 */
int rules_load(const struct propd *propd, const struct contexts *contexts, struct diag *diag);

/*
 * Loads the policy too, and nothing at all if any line is bad. Returns as rules_load(); an
 * error in @diag with 0 means that the module has the rules, but a copy of them lags.
 */
int rules_reload(const struct propd *propd, struct diag *diag);

/* Once the rules are whole again, appends the patterns that were closed, and forgets them. */
void rules_take_reopened(struct strings *patterns);
void rules_report(struct buffer *report);

#endif /* SYSPROPS_BOOT_RULES_H */
