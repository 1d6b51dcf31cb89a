// SPDX-License-Identifier: MIT
#include "propd/boot/restorecon.h"

#include "propd/core/log.h"

void restorecon_configure(const struct config *config)
{
	(void)config;
}

int restorecon(const char *path, bool recursive)
{
	(void)path;
	(void)recursive;
	if (propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return 0;
	log_error("relabelling needs a propd built with WITH_SELINUX=1");
	return -ENOTSUP;
}

bool restorecon_before_fork(void)
{
	return true;
}

void restorecon_after_fork(void)
{
}

void restorecon_new(const char *path, const char *handle, mode_t type)
{
	(void)path;
	(void)handle;
	(void)type;
}

void restorecon_rest(void)
{
}
