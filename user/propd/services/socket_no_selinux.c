// SPDX-License-Identifier: MIT
#include "propd/services/socket.h"

const char *socket_label_next(const struct launch *launch, const char *label)
{
	(void)launch;
	(void)label;
	return "SELinux is active, but propd was built with WITH_SELINUX=0";
}

void socket_label_none(void)
{
}
