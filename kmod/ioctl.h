/* SPDX-License-Identifier: GPL-2.0 */
/* The boundary with userspace. */
#ifndef _SYSPROPS_IOCTL_H
#define _SYSPROPS_IOCTL_H

#include <linux/fs.h>

long sysprops_ioctl(struct file *file, unsigned int command, unsigned long arg);

#endif /* _SYSPROPS_IOCTL_H */
