// SPDX-License-Identifier: MIT
#include "app.h"
#include "propctl.h"

int app_get_boolean(const char *name)
{
	(void)name;
	return -1;
}

bool app_enter_context(const char *context)
{
	tool_error("cannot enter %s: this build has no libselinux (WITH_SELINUX=0)", context);
	return false;
}
