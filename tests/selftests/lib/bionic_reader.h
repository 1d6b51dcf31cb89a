/* SPDX-License-Identifier: MIT */
/* A reader of bionic's files, written from the description of their formats with nothing of ours. */
#ifndef SELFTESTS_BIONIC_READER_H
#define SELFTESTS_BIONIC_READER_H

#include <stdbool.h>
#include <stdint.h>

#define BIONIC_NOTICE "Must use __system_property_read_callback() to read"

struct bionic_record {
	uint32_t serial;
	char value[92];
};

/* Once in a process. It aborts on anything that bionic would refuse. */
void bionic_open(const char *path);

/* Returns NULL if the name is not there, or its file may not be opened. */
const struct bionic_record *bionic_find(const char *name);
/* Sleeps while the record is dirty, as Android 8.1 and older do. Valid until the next call. */
const char *bionic_read(const struct bionic_record *record);
/* The whole value as Android 12 gives it, which for ro.* is a pointer into the file; or "<none>". */
const char *bionic_get(const char *name);
/* The type that property_info gives. */
const char *bionic_type(const char *name);

/* Calls @visit for each name that a listing shows. Returns how many. */
int bionic_foreach(void (*visit)(const char *name));

const uint32_t *bionic_serial(void);
/* Sleeps on the futex for as long as *@word is @old. */
int bionic_wait(const uint32_t *word, uint32_t old);

#endif /* SELFTESTS_BIONIC_READER_H */
