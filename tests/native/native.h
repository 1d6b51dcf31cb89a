/* SPDX-License-Identifier: MIT */
/* The module's writer in this process, with the library reading what it writes. */
#ifndef SYSPROPS_NATIVE_H
#define SYSPROPS_NATIVE_H

#include <sysprops.h>

/* One thread makes all of these calls. */
void native_start(void);
void native_stop(void);
int native_set(const char *name, const char *value);
int native_delete(const char *name);
/* Only the names and values count. */
int native_transact(const struct sysprops_change *changes, size_t count);
/* Moves every record, as loading rules does. */
int native_reload(void);
/* Has the index draw the key that it has already. */
void native_repeat_key(unsigned int times);
/* Fails the @nth from now, or with 0 none. Returns how far off the last such failure still was. */
unsigned int native_fail_allocation(unsigned int nth);
/* Has @change called, unless it is NULL, whenever a rebuild of the index drops the lock. */
void native_during_rebuild(void (*change)(void));
/* Has the serial go on as if so many changes had been made. */
void native_skip_serials(uint64_t count);
size_t native_memory(void);

#endif /* SYSPROPS_NATIVE_H */
