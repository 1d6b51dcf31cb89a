// SPDX-License-Identifier: MIT
#include "propd/actions/environment.h"

#include <ctype.h>
#include <string.h>

#include "propd/core/record.h"

#define DEFAULT_PATH "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

static struct strings exported;

void environment_put(struct strings *environment, char *assignment)
{
	size_t len = strcspn(assignment, "=") + 1;

	array_for_each(old, environment) {
		if (!strncmp(*old, assignment, len)) {
			free(*old);
			*old = assignment;
			return;
		}
	}
	strings_take(environment, assignment);
}

void environment_announce(struct strings *environment, const char *prefix, const char *name, int fd)
{
	char *plain = xstrdup(name);

	for (char *c = plain; *c; c++)
		if (!isalnum((unsigned char)*c))
			*c = '_';
	environment_put(environment, xasprintf("%s%s=%d", prefix, plain, fd));
	free(plain);
}

void environment_start(void)
{
	struct strings names = {};

	record_list(ENVIRONMENT_RECORD, &names);
	array_for_each(name, &names)
		strings_take(&exported,
			     xasprintf("%s=%s", *name, record_get(ENVIRONMENT_RECORD, *name)));
	strings_free(&names);
}

void environment_export(const char *name, const char *value)
{
	environment_put(&exported, xasprintf("%s=%s", name, value));
	record_put(ENVIRONMENT_RECORD, name, "%s", value);
}

void environment_copy(struct strings *environment)
{
	strings_add(environment, "PATH=" DEFAULT_PATH);
	strings_take(environment, xasprintf("SYSPROPS_DEVICE=%s", sysprops_device()));
	array_for_each(assignment, &exported)
		environment_put(environment, xstrdup(*assignment));
}
