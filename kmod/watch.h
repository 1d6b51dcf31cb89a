/* SPDX-License-Identifier: GPL-2.0 */
/* Descriptors that report changes to names with given prefixes. */
#ifndef _SYSPROPS_WATCH_H
#define _SYSPROPS_WATCH_H

#include <linux/hashtable.h>

#include "prop.h"
#include "stream.h"

struct sysprops_watches {
	unsigned int count;
	u64 overflows;
	unsigned int longest; /* of all prefixes */
	unsigned int prefixes_of_len[SYSPROPS_NAME_MAX + 1];
	unsigned int names_of_len[SYSPROPS_NAME_MAX + 1];
	DECLARE_HASHTABLE(prefixes, 10);
};

/* How many strings the caller may give a watch with @flags. */
u32 sysprops_watch_limit(u32 flags);

/* @prefixes is as in struct sysprops_watch_args, in kernel memory. */
int sysprops_watch_start(struct sysprops_stream *stream, const char *prefixes, u32 prefixes_len,
			 u32 queue_size, u32 flags);

/* @context is that of the name. The store is locked, and no reader is waited for. */
void sysprops_watch_notify(struct sysprops_store *store, const struct sysprops_event *event,
			   const struct sysprops_context *context);

#endif /* _SYSPROPS_WATCH_H */
