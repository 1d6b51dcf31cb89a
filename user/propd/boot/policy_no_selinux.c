// SPDX-License-Identifier: MIT
#include "propd/boot/policy.h"

#include <unistd.h>

#include "propd/core/propd.h"

int policy_load_first(const struct config *config, char **argv, struct diag *diag)
{
	(void)config;
	(void)argv;
	diag_error(diag, place_at(NULL, 0), "load_policy needs a propd built with WITH_SELINUX=1");
	return -ENOTSUP;
}

int policy_reload(const struct config *config, struct diag *diag)
{
	if (propd_selinux() == SYSPROPS_SELINUX_ACTIVE && config->policy_file &&
	    !access(config->policy_file, F_OK))
		diag_warning(diag, place_at(config->policy_file, 0),
			     "not loaded: that needs a propd built with WITH_SELINUX=1");
	return 0;
}

int policy_check_set(const char *domain, const char *label)
{
	(void)domain;
	(void)label;
	return -ENOTSUP;
}
