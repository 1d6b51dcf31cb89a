/* SPDX-License-Identifier: MIT */
/* Loads and saves persistent properties, on a thread of its own. These are for the main thread. */
#ifndef SYSPROPS_PERSIST_PERSIST_H
#define SYSPROPS_PERSIST_PERSIST_H

#include "propd/core/propd.h"
#include "util/buffer.h"

/* Loads the saved values, if their disk is there, and starts to save. Returns 0 or -errno. */
int persist_start(const struct propd *propd);
/* Saves what is pending, unless the disk takes too long. */
void persist_stop(void);

/*
 * For load_persist_props. Returns at once, and calls @done from the loop when the values are live
 * or cannot be had. One call at a time.
 */
void persist_load(void (*done)(void *cookie), void *cookie);

/* Adds a line on the state of saving. */
void persist_report(struct buffer *report);

#endif /* SYSPROPS_PERSIST_PERSIST_H */
