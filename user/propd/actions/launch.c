// SPDX-License-Identifier: MIT
#include "propd/actions/launch.h"

#include <string.h>
#include <unistd.h>

#include "propd/actions/environment.h"
#include "propd/actions/owner.h"
#include "propd/actions/tune.h"
#include "propd/core/log.h"
#include "propd/core/path.h"
#include "propd/core/propd.h"

static const char *add_workspace(struct launch *launch)
{
	int fd = sysprops_open_device();

	if (fd < 0)
		return sysprops_strerror(fd);
	*array_push(&launch->fds) = fd;
	environment_put(&launch->environment,
			xasprintf("ANDROID_PROPERTY_WORKSPACE=%d,%u", fd, SYSPROPS_AREA_SIZE));
	return NULL;
}

const char *launch_begin(struct launch *launch, char *const *argv, const char *label,
			 struct place place)
{
	struct diag diag = { .report = diag_to_log };
	struct stat status;

	*launch = (struct launch){ .argv = argv, .label = label };
	if (argv[0][0] != '/')
		return "the program needs an absolute path";
	if (label && propd_selinux() != SYSPROPS_SELINUX_ACTIVE) {
		diag_warning(&diag, place, "SELinux is not active, so the label has no effect");
		launch->label = NULL;
	}
	environment_copy(&launch->environment);
	tune_add_default_limits(launch);
	return fault_of(stat(argv[0], &status)) ?: add_workspace(launch);
}

const char *launch_set_identity(struct launch *launch, const char *user, char *const *groups,
				size_t group_count)
{
	struct owner owner;
	const char *fault = owner_find(&owner, user ?: "0", group_count ? groups[0] : NULL);

	if (fault)
		return fault;
	launch->uid = owner.uid;
	launch->gid = group_count ? owner.gid : owner_own_group(owner.uid);
	for (size_t i = 1; i < group_count && !fault; i++) {
		fault = owner_find(&owner, NULL, groups[i]);
		*array_push(&launch->groups) = owner.gid;
	}
	return fault;
}

void launch_free(struct launch *launch)
{
	array_for_each(fd, &launch->fds)
		close(*fd);
	free(launch->fds.items);
	free(launch->groups.items);
	free(launch->limits.items);
	strings_free(&launch->environment);
}
