/* SPDX-License-Identifier: MIT */
/* Users and groups by name or number, for any thread. */
#ifndef SYSPROPS_ACTIONS_OWNER_H
#define SYSPROPS_ACTIONS_OWNER_H

#include <sys/types.h>

struct owner {
	uid_t uid;
	gid_t gid;
};

/* Either may be NULL, for an id of -1, which chown(2) leaves alone. Returns NULL or a cause. */
const char *owner_find(struct owner *owner, const char *user, const char *group);
/* A user who has no account gets the group of the same number, never root's. */
gid_t owner_own_group(uid_t uid);

#endif /* SYSPROPS_ACTIONS_OWNER_H */
