// SPDX-License-Identifier: MIT
#include "propd/actions/owner.h"

#include <grp.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

/* Enough for a group of many thousands; pages that are not used cost nothing. */
#define ENTRY_SIZE (1u << 20)
/* To setresuid() this one would mean "stay root". */
#define NO_ID UINT32_MAX

static uint32_t find_user(const char *name, char *space)
{
	struct passwd entry, *found = NULL;

	getpwnam_r(name, &entry, space, ENTRY_SIZE, &found);
	return found ? found->pw_uid : NO_ID;
}

static uint32_t find_group(const char *name, char *space)
{
	struct group entry, *found = NULL;

	getgrnam_r(name, &entry, space, ENTRY_SIZE, &found);
	return found ? found->gr_gid : NO_ID;
}

static uint32_t find_id(const char *name, uint32_t (*find)(const char *name, char *space))
{
	unsigned long long id;
	char *space;

	if (*name && !name[strspn(name, "0123456789")]) {
		id = strtoull(name, NULL, 10);
		return id < NO_ID ? id : NO_ID;
	}
	/* An initramfs may have no accounts at all. */
	if (!strcmp(name, "root"))
		return 0;
	space = xreallocarray(NULL, 1, ENTRY_SIZE);
	id = find(name, space);
	free(space);
	return id;
}

const char *owner_find(struct owner *owner, const char *user, const char *group)
{
	owner->uid = user ? find_id(user, find_user) : NO_ID;
	owner->gid = group ? find_id(group, find_group) : NO_ID;
	if (user && owner->uid == NO_ID)
		return "there is no such user";
	return group && owner->gid == NO_ID ? "there is no such group" : NULL;
}

gid_t owner_own_group(uid_t uid)
{
	char *space = xreallocarray(NULL, 1, ENTRY_SIZE);
	struct passwd entry, *found = NULL;

	if (uid)
		getpwuid_r(uid, &entry, space, ENTRY_SIZE, &found);
	free(space);
	return found ? entry.pw_gid : uid;
}
