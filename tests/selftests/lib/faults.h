/* SPDX-License-Identifier: MIT */
/* The debug kernel's fault injection. A test that gives up root must keep it at hand. */
#ifndef SELFTESTS_FAULTS_H
#define SELFTESTS_FAULTS_H

#include <stdbool.h>

#define NO_INJECTION "the kernel has no fault injection"

/* More chances than any call has. */
#define NEVER 1000000

/* Makes each allocation and each copy to or from userspace a chance to fail. */
bool can_inject(void);

/* @setting is a file in debugfs. */
int configure_faults(const char *setting, const char *value);

/*
 * Fails the @nth chance and the @more slab allocations after it. Returns the
 * action's result, and in @left how many more chances were to pass; 0 if one failed.
 */
int with_faults(int nth, int more, int (*action)(void), int *left);

#endif /* SELFTESTS_FAULTS_H */
