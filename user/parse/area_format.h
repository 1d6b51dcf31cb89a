/* SPDX-License-Identifier: MIT */
/* The forms in which bionic has kept its properties, newest first. */
#ifndef SYSPROPS_PARSE_AREA_FORMAT_H
#define SYSPROPS_PARSE_AREA_FORMAT_H

#include <stdbool.h>
#include <strings.h>

enum android_area_format {
	ANDROID_AREA_DIRECTORY,
	ANDROID_AREA_FILE,
	ANDROID_AREA_FLAT,
	ANDROID_AREA_FORMATS,
};

static inline const char *android_area_format_name(enum android_area_format format)
{
	static const char *const names[ANDROID_AREA_FORMATS] = { "directory", "file", "flat" };

	return names[format];
}

/* Returns false, and leaves @format alone, if @name is none of them. */
static inline bool android_area_format_parse(const char *name, enum android_area_format *format)
{
	for (enum android_area_format each = 0; each < ANDROID_AREA_FORMATS; each++) {
		if (!strcasecmp(name, android_area_format_name(each))) {
			*format = each;
			return true;
		}
	}
	return false;
}

#endif /* SYSPROPS_PARSE_AREA_FORMAT_H */
