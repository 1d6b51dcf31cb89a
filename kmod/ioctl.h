/* SPDX-License-Identifier: GPL-2.0 */
/* The boundary with userspace. */
#ifndef _SYSPROPS_IOCTL_H
#define _SYSPROPS_IOCTL_H

#include <linux/fs.h>

struct sysprops_store;
struct sysprops_stream;
struct sysprops_ticket;

long sysprops_ioctl(struct file *file, unsigned int command, unsigned long arg);

/* Waits for the daemon, fills the caller's @reply, if any, and frees @ticket. */
int sysprops_await_reply(struct sysprops_store *store, struct sysprops_ticket *ticket,
			 u32 timeout_ms, u64 reply);

int sysprops_ioctl_set(struct sysprops_stream *stream, void __user *arg);
int sysprops_ioctl_delete(struct sysprops_stream *stream, void __user *arg);
int sysprops_ioctl_batch(struct sysprops_stream *stream, void __user *arg);
int sysprops_ioctl_transact(struct sysprops_stream *stream, void __user *arg);

#endif /* _SYSPROPS_IOCTL_H */
