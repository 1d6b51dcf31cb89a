// SPDX-License-Identifier: MIT
#include "android_area.h"

#include <stdio.h>
#include <string.h>

#include "daemon.h"
#include "store.h"
#include "support.h"

static int differences;

void keep_area(const char *area_format, const char *more)
{
	restart_propd(
		format("android_area = " AREA "\nandroid_area_format = %s\n%s", area_format, more));
}

bool reported(const char *text)
{
	const char *report;

	await(strstr(report = propd_report(), "connections: "));
	return strstr(report, text);
}

void settle(void)
{
	reported("");
}

static void compare(const char *name)
{
	const char *copied = bionic_find(name) ? bionic_get(name) : "";
	const char *stored = get_result(name) >= 0 ? value_of(name) : "";

	if (strcmp(copied, stored)) {
		printf("# %s is '%s' in the copy, and '%s' in the store\n", name, copied, stored);
		differences++;
	}
}

static int compare_stored(const struct sysprops_property *property, void *unused)
{
	(void)unused;
	compare(property->name);
	return 0;
}

int count_differences(void)
{
	settle();
	differences = 0;
	must(bionic_foreach(compare) > 0 && !sysprops_foreach(compare_stored, NULL));
	return differences;
}
