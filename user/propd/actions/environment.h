/* SPDX-License-Identifier: MIT */
/* The environment of services and programs. None of propd's own is passed on. */
#ifndef SYSPROPS_ACTIONS_ENVIRONMENT_H
#define SYSPROPS_ACTIONS_ENVIRONMENT_H

#include "util/array.h"

#define ENVIRONMENT_RECORD "export/"

/* Takes up what was exported before propd restarted. */
void environment_start(void);
void environment_export(const char *name, const char *value);
void environment_copy(struct strings *environment);

/* Takes over @assignment, which is NAME=VALUE, in place of any other for that name. */
void environment_put(struct strings *environment, char *assignment);

/* Puts in @prefix and @name, with _ for all but letters and digits, as the name for @fd. */
void environment_announce(struct strings *environment, const char *prefix, const char *name,
			  int fd);

#endif /* SYSPROPS_ACTIONS_ENVIRONMENT_H */
