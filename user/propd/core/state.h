/* SPDX-License-Identifier: MIT */
/* Files in the run-time directory, from which the next propd carries on. */
#ifndef SYSPROPS_CORE_STATE_H
#define SYSPROPS_CORE_STATE_H

#include "propd/core/propd.h"

enum state_age {
	STATE_NONE, /* missing, or from an earlier boot */
	STATE_OLD_STORE, /* from this boot, but the module has been loaded afresh since */
	STATE_CURRENT,
};

/* A failure is only logged, since actions and services can run without these files. */
void state_open(const struct propd *propd);

/* Replaces the file in one step. A failure is logged. */
void state_write(const char *name, const struct buffer *contents);
enum state_age state_read(const char *name, struct buffer *contents);
void state_remove(const char *name);
/* Appends the names that end in @suffix, without it. */
void state_list(const char *suffix, struct strings *names);

/* Reads @count decimal numbers, separated by spaces. Returns false if there are fewer. */
bool state_numbers(const char *text, uint64_t *numbers, size_t count);

#endif /* SYSPROPS_CORE_STATE_H */
