/* SPDX-License-Identifier: MIT */
/* One cgroup for a test to confine a child in. */
#ifndef SELFTESTS_CGROUP_H
#define SELFTESTS_CGROUP_H

#include <stdbool.h>

#define CGROUP_ROOT "/tmp/cgroups"
#define CGROUP CGROUP_ROOT "/confined"

/* Returns false if the kernel lacks cgroups or @controller, which may be NULL. */
bool make_cgroup(const char *controller);
void join_cgroup(void);
/* How often its CPU limit has stopped it. */
long cgroup_throttlings(void);
void remove_cgroup(void);

#endif /* SELFTESTS_CGROUP_H */
