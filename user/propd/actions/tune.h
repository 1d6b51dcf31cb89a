/* SPDX-License-Identifier: MIT */
/* Limits, priorities and namespaces of a new process. */
#ifndef SYSPROPS_ACTIONS_TUNE_H
#define SYSPROPS_ACTIONS_TUNE_H

#include "propd/actions/launch.h"

/* The command setrlimit. It is for the programs that start later, and leaves propd as it is. */
const char *tune_set_default_limit(char *const *args);
void tune_add_default_limits(struct launch *launch);
/* Each replaces an earlier limit on its resource. */
void tune_add_limit(struct launch *launch, struct rc_limit limit);

/* Steps between fork and exec. Each returns false with errno set. */
bool tune_enter_namespaces(const struct launch *launch);
bool tune_set_limits(const struct launch *launch);
bool tune_set_priorities(const struct launch *launch);

#endif /* SYSPROPS_ACTIONS_TUNE_H */
