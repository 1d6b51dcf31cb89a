/* SPDX-License-Identifier: MIT */
/* The keys of propd.conf that concern this program. propd passes on those that it started with. */
#ifndef SYSPROPS_ANDROID_SETTINGS_H
#define SYSPROPS_ANDROID_SETTINGS_H

#include "parse/dialect.h"

struct settings {
	enum dialect dialect;
	const char *device;
	const char *run_dir;
	const char *socket; /* NULL if it is switched off */
};

#endif /* SYSPROPS_ANDROID_SETTINGS_H */
