// SPDX-License-Identifier: GPL-2.0
/* An open file confers no right: each call, read and fault is judged by itself. */

#include <linux/compat.h>
#include <linux/cred.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "device.h"
#include "ioctl.h"
#include "mapping.h"
#include "store.h"

static bool admitting;

void sysprops_devices_admit(void)
{
	WRITE_ONCE(admitting, true);
}

static bool need_write __ro_after_init;
module_param(need_write, bool, 0444);
MODULE_PARM_DESC(need_write, "Changes need a security module's leave to write to the device");

/*
 * AppArmor judges no ioctl, so it is asked whether the caller could open this
 * node for writing. The open never succeeds, but only if it is allowed does it
 * get as far as device_open(). No open from userspace gets there with O_DIRECTORY.
 */
int sysprops_device_may_write(struct file *file)
{
	struct file *trial;
	int err;

	if (likely(!need_write))
		return 0;

	trial = dentry_open(&file->f_path, O_WRONLY | O_DIRECTORY, current_cred());
	if (WARN_ON_ONCE(!IS_ERR(trial)))
		fput(trial);
	err = PTR_ERR_OR_ZERO(trial);
	if (err == -ENOTDIR)
		return 0;
	return err == -ENOMEM || err == -ENFILE ? err : -EACCES;
}

static int device_open(struct inode *inode, struct file *file)
{
	struct sysprops_device *device =
		container_of(file->private_data, struct sysprops_device, misc);

	if (!READ_ONCE(admitting))
		return -ENODEV;
	if (file->f_flags & O_DIRECTORY)
		return -ENOTDIR;
	if (file->f_mode & FMODE_WRITE)
		return -EACCES;

	file->private_data = sysprops_stream_new(device->store);
	if (!file->private_data)
		return -ENOMEM;
	file->f_mapping = device->store->area.inode->i_mapping;
	return stream_open(inode, file);
}

static int device_release(struct inode *inode, struct file *file)
{
	sysprops_stream_free(file->private_data);
	return 0;
}

static int device_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct sysprops_stream *stream = file->private_data;

	return sysprops_mapping_mmap(stream->store, vma);
}

static ssize_t device_read(struct file *file, char __user *to, size_t size, loff_t *position)
{
	return sysprops_stream_read(file->private_data, to, size, !(file->f_flags & O_NONBLOCK));
}

static __poll_t device_poll(struct file *file, poll_table *wait)
{
	struct sysprops_stream *stream = file->private_data;

	poll_wait(file, &stream->wait, wait);
	return (READ_ONCE(stream->ready) ? EPOLLIN | EPOLLRDNORM : 0) |
	       (READ_ONCE(stream->urgent) ? EPOLLPRI : 0);
}

static const struct file_operations device_fops = {
	.owner = THIS_MODULE,
	.open = device_open,
	.release = device_release,
	.mmap = device_mmap,
	.read = device_read,
	.poll = device_poll,
	.unlocked_ioctl = sysprops_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

int sysprops_device_register(struct sysprops_device *device, const char *name)
{
	device->misc.minor = MISC_DYNAMIC_MINOR;
	device->misc.name = name;
	device->misc.fops = &device_fops;
	device->misc.mode = 0444;
	return misc_register(&device->misc);
}

void sysprops_device_unregister(struct sysprops_device *device)
{
	misc_deregister(&device->misc);
}
