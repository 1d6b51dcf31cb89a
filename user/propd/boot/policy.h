/* SPDX-License-Identifier: MIT */
/* Loads and consults the SELinux policy. A load returns 0, or a negative errno after an error. */
#ifndef SYSPROPS_BOOT_POLICY_H
#define SYSPROPS_BOOT_POLICY_H

#include "parse/config.h"

/*
 * For load_policy = on. If the kernel has no policy yet, loads one and runs the program afresh with
 * @argv, so that it enters the domain that the policy has for it.
 */
int policy_load_first(const struct config *config, char **argv, struct diag *diag);

/* Succeeds with nothing done where the policy is not propd's to load. */
int policy_reload(const struct config *config, struct diag *diag);

/*
 * Asks whether @domain may set names that have @label. Returns 0, -SYSPROPS_E_POLICY, -ESRCH if the
 * policy has no such domain, or another negative errno.
 */
int policy_check_set(const char *domain, const char *label);

#endif /* SYSPROPS_BOOT_POLICY_H */
