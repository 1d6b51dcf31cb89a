/* SPDX-License-Identifier: MIT */
/*
 * A client can send descriptors, which the kernel drops in our recv() or close(), non-blocking or
 * not. The last drop of a socket with SO_LINGER sleeps for as long as its owner likes, or until a
 * signal comes. So those calls are made under a stream of signals. For the main thread.
 */
#ifndef SYSPROPS_ANDROID_NUDGE_H
#define SYSPROPS_ANDROID_NUDGE_H

#include <sys/types.h>

/* Takes SIGALRM. Returns 0 or a negative errno. */
int nudge_start(void);

/* Returns the length, or a negative errno. */
ssize_t nudged_recv(int fd, void *bytes, size_t size);
void nudged_close(int fd);

#endif /* SYSPROPS_ANDROID_NUDGE_H */
