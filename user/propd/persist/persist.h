/* SPDX-License-Identifier: MIT */
/* Loads and saves persistent properties, off the main thread. These are for the main thread. */
#ifndef SYSPROPS_PERSIST_PERSIST_H
#define SYSPROPS_PERSIST_PERSIST_H

#include "propd/core/propd.h"
#include "util/buffer.h"

/* Loads the saved values, if their disk is there, and starts to save. Returns 0 or -errno. */
int persist_start(const struct propd *propd);
/* Saves what is pending, unless the disk takes too long. */
void persist_stop(void);

/* For load_persist_props. Calls @done from the loop when the values are live or cannot be had. */
void persist_load(void (*done)(void *cookie), void *cookie);
/*
 * Calls @done from the loop when all changes so far are in their files, or cannot be, and propd has
 * let go of the disk.
 */
void persist_flush(void (*done)(void *cookie), void *cookie);

/* For another thread: between these, propd has nothing open on the disk. The first may wait. */
void persist_pause(void);
void persist_resume(void);

void persist_on_checkpoint(const struct sysprops_event *event);
void persist_on_locate(const struct sysprops_event *event);

/* Adds a line on the state of saving. */
void persist_report(struct buffer *report);

#endif /* SYSPROPS_PERSIST_PERSIST_H */
