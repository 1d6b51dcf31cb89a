// SPDX-License-Identifier: MIT
#include "propd/core/propd.h"

#include <malloc.h>

const char *propd_lookup(void *cookie, const char *name)
{
	static char value[SYSPROPS_VALUE_SIZE];

	(void)cookie;
	return sysprops_get(name, value, sizeof(value), NULL) < 0 ? NULL : value;
}

enum sysprops_selinux propd_selinux(void)
{
	struct sysprops_status_args status;

	return sysprops_status(&status, sizeof(status)) ? SYSPROPS_SELINUX_ABSENT : status.selinux;
}

void propd_release_memory(void)
{
#ifdef __GLIBC__
	malloc_trim(0);
#endif
}
