/* SPDX-License-Identifier: MIT */
/* The keys of propd.conf that concern this program. propd passes on those that it started with. */
#ifndef SYSPROPS_ANDROID_SETTINGS_H
#define SYSPROPS_ANDROID_SETTINGS_H

#include "parse/area_format.h"
#include "parse/dialect.h"

struct settings {
	enum dialect dialect;
	const char *device;
	const char *run_dir;
	unsigned int android_version;
	/* These two are NULL if they are switched off. */
	const char *socket;
	const char *area;
	enum android_area_format area_format;
	/* The file in which propd keeps the contexts that are in force. */
	const char *contexts;
};

#endif /* SYSPROPS_ANDROID_SETTINGS_H */
