/* SPDX-License-Identifier: MIT */
/* Commands on files. Any of them can block, so none is for the main thread. */
#ifndef SYSPROPS_ACTIONS_FILES_H
#define SYSPROPS_ACTIONS_FILES_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

/* @args are expanded, without the command's name. Returns NULL, or a static cause. */
typedef const char *file_command_fn(char *const *args);

file_command_fn files_chmod;
file_command_fn files_chown;
file_command_fn files_insmod;
file_command_fn files_mkdir;
file_command_fn files_mount;
file_command_fn files_rm;
file_command_fn files_rmdir;
file_command_fn files_symlink;
file_command_fn files_umount;
file_command_fn files_wait;
/* Only for a child, as restorecon() is. */
const char *files_restorecon(char *const *args, bool recursive);

/*
 * These open what write and copy need, and empty the target. The caller closes each descriptor that
 * has been set, after a failure too. @source is NULL, or the file that is to be copied.
 */
const char *files_open_target(const char *text, const struct stat *source, int *fd);
const char *files_open_copy(char *const *args, int *from, int *to);

/* Both count the mounts at the command's path, and touch no file system but /proc. */
uint64_t files_mount_mark(char *const *args);
uint64_t files_umount_mark(char *const *args);

#endif /* SYSPROPS_ACTIONS_FILES_H */
