/* SPDX-License-Identifier: MIT */
/* The module's writer in this process, with the library reading what it writes. */
#ifndef SYSPROPS_NATIVE_H
#define SYSPROPS_NATIVE_H

#include <stddef.h>

/* One thread makes all of these calls. */
void native_start(void);
void native_stop(void);
int native_set(const char *name, const char *value);
int native_delete(const char *name);
/* Moves every record, as loading rules does. */
int native_reload(void);
/* Has the index draw the key that it has already. */
void native_repeat_key(unsigned int times);
size_t native_memory(void);

#endif /* SYSPROPS_NATIVE_H */
