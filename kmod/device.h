/* SPDX-License-Identifier: GPL-2.0 */
/* A store's node in /dev. */
#ifndef _SYSPROPS_DEVICE_H
#define _SYSPROPS_DEVICE_H

#include <linux/miscdevice.h>

struct sysprops_device {
	struct miscdevice misc;
	struct sysprops_store *store;
};

/* @name must outlive the device. */
int sysprops_device_register(struct sysprops_device *device, const char *name);
void sysprops_device_unregister(struct sysprops_device *device);

/* Lets the devices be opened. Until then loading can still fail, and free their stores. */
void sysprops_devices_admit(void);

/* Whether the current task may change anything through @file. Call it with no lock held. */
int sysprops_device_may_write(struct file *file);

#endif /* _SYSPROPS_DEVICE_H */
