/* SPDX-License-Identifier: MIT */
/* Where the releases of Android keep their rules for apps. */
#ifndef SYSPROPS_PARSE_APPS_FILES_H
#define SYSPROPS_PARSE_APPS_FILES_H

#include "util/array.h"

#define APP_PARTITIONS 6
#define APP_ALTERNATIVES 4

enum app_file_kind {
	APP_SEAPP_CONTEXTS,
	APP_MAC_PERMISSIONS,
};

/* Of each partition's paths, the first that exists counts. */
extern const char *const app_files[][APP_PARTITIONS][APP_ALTERNATIVES];

/* Appends the files that exist under @root, which may be NULL. */
void app_files_list(enum app_file_kind kind, const char *root, struct strings *paths);

#endif /* SYSPROPS_PARSE_APPS_FILES_H */
