// SPDX-License-Identifier: MIT
#include "propd/actions/launch.h"

#include <string.h>
#include <unistd.h>
#include <ctype.h>

#include "propd/actions/owner.h"
#include "propd/core/log.h"
#include "propd/core/path.h"
#include "propd/core/propd.h"
#include "propd/core/record.h"

#define DEFAULT_PATH "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

void launch_set_variable(struct launch *launch, char *assignment)
{
	size_t len = strcspn(assignment, "=") + 1;

	array_for_each(old, &launch->environment) {
		if (!strncmp(*old, assignment, len)) {
			free(*old);
			*old = assignment;
			return;
		}
	}
	strings_take(&launch->environment, assignment);
}

void launch_announce(struct launch *launch, const char *prefix, const char *name, int fd)
{
	char *plain = xstrdup(name);

	for (char *c = plain; *c; c++)
		if (!isalnum((unsigned char)*c))
			*c = '_';
	launch_set_variable(launch, xasprintf("%s%s=%d", prefix, plain, fd));
	free(plain);
}

void launch_set_limit(struct launch *launch, struct rc_limit limit)
{
	array_for_each(earlier, &launch->limits) {
		if (earlier->resource == limit.resource) {
			*earlier = limit;
			return;
		}
	}
	*array_push(&launch->limits) = limit;
}

/* None of propd's own environment is passed on. */
static void add_defaults(struct launch *launch)
{
	struct strings names = {};
	uint64_t limit[2];

	launch_set_variable(launch, xstrdup("PATH=" DEFAULT_PATH));
	launch_set_variable(launch, xasprintf("SYSPROPS_DEVICE=%s", sysprops_device()));
	record_list(LAUNCH_EXPORT_RECORD, &names);
	array_for_each(name, &names)
		launch_set_variable(
			launch, xasprintf("%s=%s", *name, record_get(LAUNCH_EXPORT_RECORD, *name)));
	strings_free(&names);

	record_list(LAUNCH_LIMIT_RECORD, &names);
	array_for_each(name, &names)
		if (record_get_numbers(LAUNCH_LIMIT_RECORD, *name, limit, ARRAY_SIZE(limit)))
			launch_set_limit(launch, (struct rc_limit){ (int)strtol(*name, NULL, 10),
								    limit[0], limit[1] });
	strings_free(&names);
}

static const char *add_workspace(struct launch *launch)
{
	int fd = sysprops_open_device();

	if (fd < 0)
		return sysprops_strerror(fd);
	*array_push(&launch->fds) = fd;
	launch_set_variable(launch,
			    xasprintf("ANDROID_PROPERTY_WORKSPACE=%d,%u", fd, SYSPROPS_AREA_SIZE));
	return NULL;
}

const char *launch_begin(struct launch *launch, char *const *argv, const char *label,
			 struct place place)
{
	struct stat status;

	*launch = (struct launch){ .argv = argv, .label = label };
	if (argv[0][0] != '/')
		return "the program needs an absolute path";
	if (label && propd_selinux() != SYSPROPS_SELINUX_ACTIVE) {
		log_at(DIAG_WARNING, place, "SELinux is not active, so the label has no effect");
		launch->label = NULL;
	}
	add_defaults(launch);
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
