/* SPDX-License-Identifier: MIT */
/* Makes a file as bionic wants it: root's, writable by nobody else, and whole once it has its name. */
#ifndef SYSPROPS_ANDROID_COPY_FILE_H
#define SYSPROPS_ANDROID_COPY_FILE_H

#include <stdbool.h>
#include <stddef.h>

struct file_plan {
	const char *label; /* NULL for what the policy gives it */
	bool label_optional; /* do without it if the policy lacks it */
	const void *start;
	size_t start_len;
	size_t size; /* what follows the start is a hole */
};

/* Returns 0 or a negative errno, which is -EINVAL if the file cannot have its label. */
int file_replace(const char *path, const struct file_plan *plan);

bool file_has_label(int fd, const char *label);

#endif /* SYSPROPS_ANDROID_COPY_FILE_H */
