/* SPDX-License-Identifier: MIT */
/* Setting up propd's copy of the store for bionic, and comparing it with the store. */
#ifndef SELFTESTS_ANDROID_AREA_H
#define SELFTESTS_ANDROID_AREA_H

#include <stdbool.h>

#include "bionic_reader.h"

#define AREA "/dev/shm/area"

#define EXPECT_COPIED(name, value) EXPECT_STREQ(value, (settle(), bionic_get(name)))

/* Restarts propd with the copy at AREA, and with the lines @more. */
void keep_area(const char *area_format, const char *more);
/* Returns once the copy has every change so far. */
void settle(void);
bool reported(const char *text);

/* Counts the names whose values differ between the two. One that is empty may be missing. */
int count_differences(void);

#endif /* SELFTESTS_ANDROID_AREA_H */
