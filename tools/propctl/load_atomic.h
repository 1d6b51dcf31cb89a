/* SPDX-License-Identifier: MIT */
/* The part of propctl load that makes one transaction of its input. */
#ifndef TOOLS_LOAD_ATOMIC_H
#define TOOLS_LOAD_ATOMIC_H

#include "parse/props/steps.h"

/* Changes nothing if the input had errors or warnings. Returns the exit status. */
int load_atomically(const struct props *props, const struct steps *steps, bool sync);

#endif /* TOOLS_LOAD_ATOMIC_H */
