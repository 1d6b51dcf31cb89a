/* SPDX-License-Identifier: MIT */
/* libhybris's get and list. The module judges each name by the rights of @fd's peer. */
#ifndef SYSPROPS_ANDROID_HYBRIS_H
#define SYSPROPS_ANDROID_HYBRIS_H

/* Sends one message, with an empty value if there is none to read. It never sleeps. */
void hybris_get(int fd, const char *name);
/* Sends a message for each name that fits in one. It sleeps for a slow peer, for up to 10 s in all. */
void hybris_list(int fd);

#endif /* SYSPROPS_ANDROID_HYBRIS_H */
