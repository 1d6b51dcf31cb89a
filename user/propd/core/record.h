/* SPDX-License-Identifier: MIT */
/*
 * The restart record: the keyed facts from which the next propd carries on. For the main thread.
 *
 * All that changes between two commits reaches the next propd whole or not at all. A commit follows
 * by itself, from the loop, so what one callback changes is never split. Facts end with their store.
 */
#ifndef SYSPROPS_CORE_RECORD_H
#define SYSPROPS_CORE_RECORD_H

#include "propd/core/propd.h"

/* A key that starts with this outlives its store, as processes do, and ends with the boot. */
#define RECORD_PROCESS "process/"
/* The key of the kernel's id for this boot. */
#define RECORD_BOOT RECORD_PROCESS "boot"

/* Reads what the last propd left. A failure is only logged, since propd can run without. */
void record_open(const struct propd *propd);
/* Commits, and tries once more if writes have been failing. */
void record_close(void);

/* A key is @kind, such as "run/", followed by @name. It holds no '='. */
__printf(3, 4) void record_put(const char *kind, const char *name, const char *format, ...);
void record_remove(const char *kind, const char *name);
/* Returns NULL, or the value, which lasts until that key changes. */
const char *record_get(const char *kind, const char *name);
/* Reads a value of @count decimal numbers. Returns false if it is missing, or has fewer. */
bool record_get_numbers(const char *kind, const char *name, uint64_t *numbers, size_t count);
/* Appends the names of one kind, sorted. */
void record_list(const char *kind, struct strings *names);

/*
 * Calls @effect after the next commit, in order, even if the write fails. What can be seen from
 * outside goes here, so that nothing has happened that the next propd does not know of.
 */
void record_then(void (*effect)(void *cookie), void *cookie);
/* Commits now; call it only where the facts agree. Returns false while writes fail. */
bool record_commit(void);

/*
 * For a forked child whose parent has died: did the parent commit after the fork? It needs the
 * descriptor that record_fd() gives, which may be -1.
 */
bool record_committed_since_fork(void);
int record_fd(void);

void record_report(struct buffer *report);

#endif /* SYSPROPS_CORE_RECORD_H */
