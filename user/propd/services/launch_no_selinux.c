// SPDX-License-Identifier: MIT
#include "propd/actions/launch.h"

const char *launch_label_sockets(const struct launch *launch, const char *label)
{
	(void)launch;
	(void)label;
	return "SELinux is active, but propd was built with WITH_SELINUX=0";
}

void launch_unlabel_sockets(void)
{
}
